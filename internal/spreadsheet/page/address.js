// A place is { sheet, row, col }, and an area is { sheet, top, left, bottom, right }.
// Sheets count from 0, and rows and columns from 1.

export const lastRow = 2 ** 20;
export const lastColumn = 2 ** 14;

export const clamp = (n, least, most) => Math.min(Math.max(n, least), most);

export function letters(col) {
  if (col === 0) return "";
  return letters(Math.floor((col - 1) / 26)) + String.fromCharCode(65 + ((col - 1) % 26));
}

export const addressOf = ({ row, col }) => letters(col) + row;

// between returns the area that has two places as opposite corners.
export function between(a, b = a) {
  return {
    sheet: a.sheet,
    top: Math.min(a.row, b.row),
    left: Math.min(a.col, b.col),
    bottom: Math.max(a.row, b.row),
    right: Math.max(a.col, b.col),
  };
}

export const firstOf = ({ sheet, top, left }) => ({ sheet, row: top, col: left });
export const lastOf = ({ sheet, bottom, right }) => ({ sheet, row: bottom, col: right });

export function contains(area, { sheet, row, col }) {
  return sheet === area.sheet && area.top <= row && row <= area.bottom && area.left <= col && col <= area.right;
}

// rangeOf writes an area as a formula does: B2, B2:C9, B:C or 2:9.
export function rangeOf(area) {
  if (area.top === 1 && area.bottom === lastRow) return `${letters(area.left)}:${letters(area.right)}`;
  if (area.left === 1 && area.right === lastColumn) return `${area.top}:${area.bottom}`;
  const [first, last] = [addressOf(firstOf(area)), addressOf(lastOf(area))];
  return first === last ? first : `${first}:${last}`;
}

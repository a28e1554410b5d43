// Puts the contents of the cells in the table. All text goes in through textContent.
import { addressOf, contains } from "./address.js";
import * as book from "./book.js";
import { fitNumber, oneLine, widthOf } from "./fit.js";
import * as grid from "./grid.js";
import { columnsOf } from "./outline.js";

let painted = {};

export function paint() {
  const last = painted;
  if (last.lines === grid.lines && last.version === book.version) return;
  painted = { lines: grid.lines, version: book.version, picture: book.picture };
  for (const line of grid.lines) paintLine(line);
  if (last.picture && last.picture !== book.picture) flashChanges(last.picture, book.picture);
}

// paintLine goes from right to left, and so knows how much room the empty neighbours of each cell give it.
function paintLine(line) {
  let free = 0;
  for (const { at, element } of line.toReversed()) {
    const width = columnsOf(at.sheet).width(at.col);
    const isFilled = paintCell(element, at, width, width + free);
    free = isFilled ? 0 : free + width;
  }
}

// paintCell reports whether the cell shows anything.
function paintCell(element, at, width, room) {
  const unsaved = book.unsavedAt(at);
  const cell = unsaved ? { formatted: unsaved.input } : book.cellAt(at);
  const problem = book.refusedAt(at)?.refusal.message ?? cell?.problem;
  const staysBlank = !cell && !problem && !element.firstChild && !element.title; // as most do
  if (staysBlank) return false;

  element.classList.toggle("unsaved", Boolean(unsaved));
  element.classList.toggle("number", Boolean(cell?.isNumber));
  element.classList.toggle("problem", Boolean(problem));
  element.title = problem ?? "";
  element.replaceChildren();
  if (!cell) return false;

  const span = element.appendChild(document.createElement("span"));
  const text = oneLine(cell.formatted);
  const isLong = widthOf(text) > width;
  if (isLong) element.title ||= cell.formatted;
  if (cell.isNumber) {
    span.textContent = fitNumber(cell, width);
  } else {
    span.textContent = text;
    span.style.maxWidth = `${room - 1}px`;
    span.classList.toggle("running", isLong && room > width);
  }
  return text.trim() !== "";
}

function flashChanges(before, after) {
  for (const { at, element } of grid.lines.flat()) {
    if (!contains(before, at) || !contains(after, at)) continue;
    const addr = addressOf(at);
    if (JSON.stringify(before.cells[addr]) === JSON.stringify(after.cells[addr])) continue;
    const face = element.querySelector(".running") ?? element;
    face.animate([{ background: "#fde68a" }, {}], { duration: 1200, easing: "ease-in" });
  }
}

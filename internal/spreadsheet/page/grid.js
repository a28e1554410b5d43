// The table has only the cells in and around the view. It lies where those belong in a space of
// the size of the whole grid, and that space always reaches past the view, so the grid has no end.
import { addressOf, clamp, lastRow, letters } from "./address.js";
import { columnsOf } from "./outline.js";

export const view = document.getElementById("view");
export const table = document.getElementById("grid");
const extent = document.getElementById("extent");

const rowHeight = 26;
const headWidth = 64;

// The table moves in steps, and keeps a step ahead of the view.
const stepDown = 10 * rowHeight;
const stepAcross = 500;

const rowAt = (y) => clamp(Math.floor(y / rowHeight) + 1, 1, lastRow);

export let laidOut = null; // the area that the table has
export let lines = []; // for each of its rows, a list of { at, element }

function areaAroundView(sheet) {
  const columns = columnsOf(sheet);
  const before = (pixels, step) => (Math.floor(pixels / step) - 1) * step;
  const after = (pixels, step) => (Math.ceil(pixels / step) + 1) * step;
  return {
    sheet,
    top: rowAt(before(view.scrollTop, stepDown)),
    left: columns.at(before(view.scrollLeft, stepAcross)),
    bottom: rowAt(after(view.scrollTop + view.clientHeight, stepDown)),
    right: columns.at(after(view.scrollLeft + view.clientWidth, stepAcross)),
  };
}

// layOut makes the table follow the view. The grid has at least the rows and columns that are in use.
export function layOut(sheet, inUse) {
  const area = areaAroundView(sheet);
  const columns = columnsOf(sheet);
  const rows = Math.max(area.bottom, inUse?.rows ?? 1);
  const cols = Math.max(area.right, inUse?.columns ?? 1);
  extent.style.height = `${(rows + 1) * rowHeight}px`;
  extent.style.width = `${headWidth + columns.end(cols)}px`;
  if (JSON.stringify(area) === JSON.stringify(laidOut)) return;

  laidOut = area;
  extent.style.padding = `${(area.top - 1) * rowHeight}px 0 0 ${columns.start(area.left)}px`;
  table.style.width = `${headWidth + columns.end(area.right) - columns.start(area.left)}px`;
  buildTable(area, columns);
}

function buildTable({ sheet, top, left, bottom, right }, columns) {
  const cols = columns.shownBetween(left, right);
  table.replaceChildren();
  const head = table.insertRow();
  addHeading(head, "", {});
  for (const col of cols) addHeading(head, letters(col), { col }).style.width = `${columns.width(col)}px`;
  lines = [];
  for (let row = top; row <= bottom; row++) {
    const line = table.insertRow();
    addHeading(line, row, { row });
    lines.push(cols.map((col) => addCell(line, { sheet, row, col })));
  }
}

function addHeading(line, text, data) {
  const heading = line.appendChild(document.createElement("th"));
  heading.textContent = text;
  Object.assign(heading.dataset, data);
  return heading;
}

function addCell(line, at) {
  const element = line.insertCell();
  element.id = addressOf(at);
  return { at, element };
}

// markHeadings shades the headings of the rows and columns of an area.
export function markHeadings({ top, left, bottom, right }) {
  for (const heading of table.querySelectorAll("th")) {
    const [row, col] = [Number(heading.dataset.row), Number(heading.dataset.col)];
    heading.classList.toggle("selected", (top <= row && row <= bottom) || (left <= col && col <= right));
  }
}

// frame puts an element over an area, or hides it if there is none in this sheet.
export function frame(element, area) {
  element.hidden = area?.sheet !== laidOut.sheet;
  if (element.hidden) return;
  const columns = columnsOf(area.sheet);
  element.style.top = `${area.top * rowHeight - 1}px`;
  element.style.left = `${headWidth + columns.start(area.left) - 1}px`;
  element.style.height = `${(area.bottom - area.top + 1) * rowHeight + 1}px`;
  element.style.width = `${columns.end(area.right) - columns.start(area.left) + 1}px`;
}

// placeUnder returns the place that is under the mouse, or would be but for the headings and the edges of the view.
export function placeUnder({ clientX, clientY }) {
  const { left, top } = extent.getBoundingClientRect();
  const { sheet } = laidOut;
  return { sheet, row: rowAt(clientY - top - rowHeight), col: columnsOf(sheet).at(clientX - left - headWidth) };
}

export const rowsInView = () => Math.max(Math.floor(view.clientHeight / rowHeight) - 1, 1);
export const scrolled = () => ({ left: view.scrollLeft, top: view.scrollTop });
export const scrollByRows = (rows) => scrollTo({ left: view.scrollLeft, top: view.scrollTop + rows * rowHeight });

// scrollTo makes room first, if the grid does not reach so far yet.
export function scrollTo({ left, top }) {
  extent.style.width = `${Math.max(extent.offsetWidth, left + view.clientWidth)}px`;
  extent.style.height = `${Math.max(extent.offsetHeight, top + view.clientHeight)}px`;
  view.scrollTo(left, top);
}

// reveal scrolls as little as it must to show a cell, clear of the headings.
export function reveal({ sheet, row, col }) {
  const columns = columnsOf(sheet);
  scrollTo({
    left: clamp(view.scrollLeft, headWidth + columns.end(col) - view.clientWidth, columns.start(col)),
    top: clamp(view.scrollTop, (row + 1) * rowHeight - view.clientHeight, (row - 1) * rowHeight),
  });
}

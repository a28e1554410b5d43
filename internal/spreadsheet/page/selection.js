// The selection runs from the active cell, which takes what is typed, to a far corner, which Shift moves.
import { between, clamp, firstOf, lastColumn, lastOf, lastRow } from "./address.js";
import * as grid from "./grid.js";
import { columnsOf, shownSheets } from "./outline.js";
import { redraw } from "./redraw.js";

// settle returns the nearest place that can be seen.
const settle = ({ sheet, row, col }) => ({ sheet, row: clamp(row, 1, lastRow), col: columnsOf(sheet).step(col, 0) });

export let active = settle({ sheet: shownSheets[0], row: 2, col: 2 });
export let far = active;
export let area = between(active);

const left = new Map(); // by sheet, how it was when it was last shown

export const stepFrom = ({ sheet, row, col }, { down, across }) => ({ sheet, row: row + down, col: columnsOf(sheet).step(col, across) });

export function showSheet(sheet) {
  if (sheet === active.sheet) return;
  left.set(active.sheet, { at: active, scroll: grid.scrolled() });
  const { at, scroll } = left.get(sheet) ?? { at: { sheet, row: 1, col: 1 }, scroll: { left: 0, top: 0 } };
  grid.scrollTo(scroll);
  set(at, at);
}

function set(from, to) {
  active = settle(from);
  far = settle(to);
  area = between(active, far);
  redraw();
}

export function select(at) {
  showSheet(at.sheet);
  set(at, at);
  grid.reveal(active);
}

export function extendTo(at) {
  set(active, at);
  grid.reveal(far);
}

export function selectArea(whole) {
  select(firstOf(whole));
  set(firstOf(whole), lastOf(whole));
}

// selectLines selects whole rows, whole columns or both, through two places, and scrolls nowhere.
export function selectLines(from, to, { rows, columns }) {
  set(from, to);
  if (rows) area = { ...area, left: 1, right: lastColumn };
  if (columns) area = { ...area, top: 1, bottom: lastRow };
}

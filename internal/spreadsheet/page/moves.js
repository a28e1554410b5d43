// The ways to move the selection. Each enters an open edit first, unless it points for that.
import { lastRow } from "./address.js";
import * as editor from "./editor.js";
import * as grid from "./grid.js";
import { attempt, warn } from "./message.js";
import { columnsOf, shownSheets } from "./outline.js";
import * as selection from "./selection.js";
import * as server from "./server.js";
import { holdFor } from "./turns.js";

let tabbedFrom = null; // the column in which a run of Tabs began

function leaveCell() {
  if (editor.canPoint()) return;
  editor.finish();
  tabbedFrom = null;
}

// move makes any change of the selection.
export function move(change) {
  leaveCell();
  change();
  if (editor.edit) editor.point();
}

const cornerToMove = (extend) => (extend ? selection.far : selection.active);

// go moves the selection, or extends it, to the place that a function finds from where it is.
export function go(extend, find) {
  move(() => {
    const to = find(cornerToMove(extend));
    if (extend) selection.extendTo(to);
    else selection.select(to);
  });
}

// goFar is go for a place that only the server can find.
function goFar(extend, ask) {
  leaveCell();
  const arrival = ask(cornerToMove(extend)).then((to) => go(extend, (from) => ({ ...from, ...to })));
  holdFor(attempt("Not moved", arrival));
}

// The selection leaves a hidden column to the right, which would undo a jump to the left.
function pastHidden(at, by) {
  const isHidden = columnsOf(at.sheet).width(at.col) === 0;
  return isHidden && by.across < 0 ? selection.stepFrom(at, by) : at;
}

export const step = (by, extend) => go(extend, (from) => selection.stepFrom(from, by));
export const jump = (by, extend) => goFar(extend, (from) => server.jump(from, by).then((to) => pastHidden({ ...from, ...to }, by)));
export const toRowStart = (extend) => go(extend, (from) => ({ ...from, col: 1 }));
export const toSheetStart = (extend) => go(extend, (from) => ({ ...from, row: 1, col: 1 }));
export const toSheetEnd = (extend) => goFar(extend, (from) => server.end(from.sheet));

export function page(direction, extend) {
  const rows = direction * grid.rowsInView();
  go(extend, (from) => {
    grid.scrollByRows(rows);
    return { ...from, row: from.row + rows };
  });
}

export function tab(across) {
  editor.finish();
  tabbedFrom ??= selection.active.col;
  selection.select(selection.stepFrom(selection.active, { down: 0, across }));
}

// nextRow is for Enter. After a run of Tabs it goes back to the column where that began.
export function nextRow(down) {
  editor.finish();
  const { sheet, row, col } = selection.active;
  if (row + down > lastRow) warn("This is the last row that a sheet has.");
  selection.select({ sheet, row: row + down, col: tabbedFrom ?? col });
  tabbedFrom = null;
}

export function toSheet(sheet) {
  leaveCell();
  selection.showSheet(sheet);
}

export function nextSheet(direction) {
  const sheet = shownSheets[shownSheets.indexOf(selection.active.sheet) + direction];
  if (sheet !== undefined) toSheet(sheet);
}

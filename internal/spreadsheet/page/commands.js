// What keys and buttons do, apart from moving, typing and the clipboard.
import * as book from "./book.js";
import * as editor from "./editor.js";
import * as grid from "./grid.js";
import { attempt, tell } from "./message.js";
import { fileName, referenceTo, shownSheets } from "./outline.js";
import * as selection from "./selection.js";
import * as server from "./server.js";
import { holdFor } from "./turns.js";

// amend edits the active cell. After a jump it waits to learn what is in there.
export function amend() {
  if (book.knows(selection.active)) editor.amend();
  else holdFor(loadAndAmend());
}

async function loadAndAmend() {
  await book.load();
  if (book.knows(selection.active)) editor.amend();
}

export function clear() {
  grid.reveal(selection.active);
  attempt("Not deleted", book.clear(selection.area));
}

export const undo = () => holdFor(attempt("Not undone", travel("undo", "Undid")));
export const redo = () => holdFor(attempt("Not redone", travel("redo", "Redid")));

// travel shows the cells that it changes, wherever those are.
async function travel(way, did) {
  const area = await server.travel(way);
  if (!area) {
    tell(`There is nothing to ${way}.`);
    return;
  }
  book.dropRefused(area); // or that would hide what has come back
  if (shownSheets.includes(area.sheet)) selection.selectArea(area);
  tell(`${did} the edit of ${referenceTo(area, selection.active.sheet)}.`);
  await book.load();
}

export function download() {
  editor.finish();
  attempt("Not downloaded", server.download().then(saveAs));
}

function saveAs(blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = fileName;
  link.click();
  URL.revokeObjectURL(link.href);
}

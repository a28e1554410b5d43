// The spreadsheet page. Keys and the mouse (keys.js, mouse.js) change the selection, the open edit and
// the book (selection.js, editor.js, book.js), and after any change, draw makes the page show those three.
import { addressOf, between } from "./address.js";
import * as book from "./book.js";
import { onChange } from "./changes.js";
import * as clipboard from "./clipboard.js";
import * as editor from "./editor.js";
import { oneLine } from "./fit.js";
import * as grid from "./grid.js";
import { listenToKeys } from "./keys.js";
import { drawMessage } from "./message.js";
import { listenToMouse } from "./mouse.js";
import { fileName, referenceTo } from "./outline.js";
import { paint } from "./paint.js";
import { drawWith, redraw } from "./redraw.js";
import * as selection from "./selection.js";
import { drawTabs } from "./tabs.js";

const [address, range, cursor, copied, draft] = ["address", "range", "cursor", "copied", "draft"].map((id) => document.getElementById(id));

function draw() {
  const { sheet } = selection.active;
  drawBar();
  drawMessage();
  drawTabs();
  grid.layOut(sheet, book.picture?.sheet === sheet ? book.picture : null);
  book.watch(grid.laidOut, selection.active);
  paint();
  drawFrames();
}

function drawBar() {
  const { edit } = editor;
  address.value = referenceTo(edit ? between(edit.at) : selection.area, selection.active.sheet);
  if (!edit) editor.bar.value = book.inputAt(selection.active);
}

function drawFrames() {
  const { edit } = editor;
  const isRange = selection.area.top < selection.area.bottom || selection.area.left < selection.area.right;
  range.classList.toggle("pointing", edit !== null);
  draft.textContent = edit ? oneLine(editor.bar.value) : "";
  grid.frame(range, isRange || edit?.pointed ? selection.area : null);
  grid.frame(cursor, edit ? null : between(selection.active));
  grid.frame(copied, clipboard.copied?.area);
  grid.frame(draft, edit && between(edit.at));
  grid.markHeadings(selection.area);
  grid.table.setAttribute("aria-activedescendant", addressOf(selection.active));
}

document.title = fileName;
drawWith(draw);
draw();
grid.table.focus({ preventScroll: true });

listenToKeys();
listenToMouse();
clipboard.listenToClipboard();
grid.view.addEventListener("scroll", redraw);
addEventListener("resize", redraw);
addEventListener("beforeunload", (event) => {
  if (editor.isTouched() || book.saving > 0) event.preventDefault();
});
onChange(book.load);

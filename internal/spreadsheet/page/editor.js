// The formula bar, and the edit that is open in it. While a formula waits for
// a reference, the selection leaves the cell that is being edited, and points.
import { between } from "./address.js";
import * as book from "./book.js";
import * as grid from "./grid.js";
import { referenceTo } from "./outline.js";
import { redraw } from "./redraw.js";
import * as selection from "./selection.js";
import * as turns from "./turns.js";

export const bar = document.getElementById("bar");

// The open edit, or null:
//   at        its cell
//   original  the text with which it opened, or null if it replaces what the cell has
//   hasCaret  whether Left and Right move the caret, as after F2, and not the selection
//   pointed   where in the text the reference is that is being pointed at, or null
export let edit = null;

// replace opens an empty edit of the active cell, for the key that was just pressed.
export function replace() {
  open("");
  edit.original = null;
  edit.hasCaret = false;
}

// amend opens an edit of what the active cell has.
export function amend() {
  const refused = book.refusedAt(selection.active);
  open(book.inputAt(selection.active));
  if (!refused) return;
  edit.original = null; // it has yet to be entered
  if (!refused.refusal.position) return;
  const caret = [...bar.value].slice(0, refused.refusal.position - 1).join("").length;
  bar.setSelectionRange(caret, caret);
}

function open(text) {
  bar.value = text;
  edit = { at: selection.active, original: bar.value, hasCaret: true, pointed: null };
  selection.select(edit.at);
  bar.focus();
  redraw();
}

export const isTouched = () => edit !== null && bar.value !== edit.original;

// finish enters the open edit, if there is one. An untouched one writes nothing, as another tab may have changed the cell.
export function finish() {
  if (isTouched()) enter(edit.at, { input: bar.value, typedOver: edit.original === null });
  close();
}

export function cancel() {
  book.dropRefused(edit ? between(edit.at) : selection.area);
  close();
}

function close() {
  const closed = edit;
  edit = null;
  if (closed && (closed.pointed || closed.at.sheet !== selection.active.sheet)) selection.select(closed.at);
  grid.table.focus({ preventScroll: true });
  redraw();
}

// enter opens the edit again if it is refused, unless the user has gone on to something else.
async function enter(at, entry) {
  const turn = turns.count;
  try {
    await book.enter(at, entry);
  } catch {
    if (turn !== turns.count || turns.isHeld) return; // the message names the cell
    selection.select(at);
    amend();
  }
}

// canPoint reports whether a reference can go at the caret, as after "=SUM(" but not inside "a+".
export function canPoint() {
  if (!edit || !bar.value.startsWith("=")) return false;
  if (edit.pointed) return true;
  const before = bar.value.slice(0, bar.selectionStart);
  const after = bar.value.slice(bar.selectionEnd);
  const isInText = before.split('"').length % 2 === 0;
  return !isInText && /[=+\-*/^&(,:<>@]\s*$/.test(before) && !/^[\w$'"(]/.test(after);
}

// point writes the selection into the formula, over what was pointed at before.
export function point() {
  const { start, end } = edit.pointed ?? { start: bar.selectionStart, end: bar.selectionEnd };
  const reference = referenceTo(selection.area, edit.at.sheet);
  bar.setRangeText(reference, start, end, "end");
  edit.pointed = { start, end: start + reference.length };
  redraw();
}

// stopPointing leaves the reference as it is. The next one is pointed at from the edited cell again.
export function stopPointing() {
  if (edit?.pointed && edit.at.sheet === selection.active.sheet) selection.select(edit.at);
  if (edit) edit.pointed = null;
  redraw();
}

export function toggleCaret() {
  edit.hasCaret = !edit.hasCaret;
  stopPointing();
}

// retype does what the bar would have done with a key that had to wait.
export function retype(key) {
  const { selectionStart: start, selectionEnd: end } = bar;
  if (key === "Backspace") bar.setRangeText("", start === end ? Math.max(start - 1, 0) : start, end, "end");
  if ([...key].length === 1) bar.setRangeText(key, start, end, "end");
  stopPointing();
}

bar.addEventListener("input", stopPointing);
bar.addEventListener("focus", () => edit ?? turns.inTurn(amend));
bar.addEventListener("mousedown", () => {
  if (edit) edit.hasCaret = true;
  stopPointing();
});
bar.addEventListener("blur", () => {
  const hasLeftWindow = document.activeElement === bar; // as to look something up; the edit stays open
  if (edit && !hasLeftWindow) turns.inTurn(finish);
});

// A click selects, a drag or Shift extends, and a heading selects its whole row or column.
import * as commands from "./commands.js";
import * as editor from "./editor.js";
import * as grid from "./grid.js";
import * as moves from "./moves.js";
import * as selection from "./selection.js";
import { inTurn } from "./turns.js";

let drag = null; // { at, lines } while the button is down

// linesOf returns whether a heading stands for whole rows or whole columns. That in the corner stands for both.
function linesOf(heading) {
  return heading && { rows: !heading.dataset.col, columns: !heading.dataset.row };
}

function reach(at, lines, extend) {
  if (!lines) moves.go(extend, () => at);
  else moves.move(() => selection.selectLines(extend ? selection.active : at, at, lines));
}

function onPress(event) {
  event.preventDefault(); // the focus stays in the bar, if a formula is pointing
  if (event.target === grid.view || event.button !== 0) return; // as on a scroll bar
  if (!editor.edit) getSelection().empty(); // or Ctrl+C would copy text from the message
  const at = grid.placeUnder(event);
  const lines = linesOf(event.target.closest("th"));
  drag = { at, lines };
  inTurn(() => reach(at, lines, event.shiftKey));
}

function onMove(event) {
  if (event.buttons !== 1) drag = null;
  if (!drag) return;
  const at = grid.placeUnder(event);
  const { lines } = drag;
  if (at.row === drag.at.row && at.col === drag.at.col) return;
  drag.at = at;
  inTurn(() => reach(at, lines, true));
}

// onClick is for a button. It leaves the focus where it is, so that an open edit is not ended by the press alone.
export function onClick(button, fn) {
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => inTurn(fn));
}

export function listenToMouse() {
  grid.view.addEventListener("mousedown", onPress);
  addEventListener("mousemove", onMove);
  addEventListener("mouseup", () => (drag = null));
  grid.table.addEventListener("dblclick", (event) => {
    if (event.target.matches("td") && !editor.edit) inTurn(commands.amend);
  });
  onClick(document.getElementById("download"), commands.download);
}

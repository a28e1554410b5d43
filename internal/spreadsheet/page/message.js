// The line under the formula bar, which says what has happened.
import { between } from "./address.js";
import * as book from "./book.js";
import * as editor from "./editor.js";
import { referenceTo } from "./outline.js";
import { redraw } from "./redraw.js";
import * as selection from "./selection.js";
import * as turns from "./turns.js";

const message = document.getElementById("message");
const busy = document.getElementById("busy");

const hint = "Type, or press F2, to edit. Ctrl+Z undoes. Try a new number, a formula, or a second tab.";

let notice = null; // it stays until the user does something else

export function tell(text) {
  notice = { text, turn: turns.count };
  redraw();
}

// A failure may come while the user is typing on, so it outlasts a few keys.
export function warn(text) {
  notice = { text, turn: turns.count, isProblem: true, until: Date.now() + 5000 };
  redraw();
}

// attempt waits for some work, and warns if it fails.
export async function attempt(failure, work) {
  try {
    await work;
  } catch (error) {
    warn(`${failure}. ${error.cell ? `${error.cell}: ` : ""}${error.message}`);
  }
}

function current() {
  const at = editor.edit?.at ?? selection.active;
  const nameOf = (place) => referenceTo(between(place), selection.active.sheet);
  const problem = (text) => ({ text, isProblem: true });
  const refused = book.refusedAt(at) ?? book.lastRefused();

  if (notice && (notice.turn === turns.count || Date.now() < notice.until)) return notice;
  if (refused) return problem(`Not entered in ${nameOf(refused.at)}. ${refused.refusal.message}`);
  if (!book.isOnline) return problem("The server cannot be reached. Trying again…");
  if (editor.canPoint()) return { text: `Editing ${nameOf(at)}. Click a cell to put it in the formula. Enter finishes, and Esc cancels.` };
  if (editor.edit) return { text: `Editing ${nameOf(at)}. Enter finishes, and Esc cancels.` };
  if (book.cellAt(at)?.problem) return problem(book.cellAt(at).problem);
  return { text: hint };
}

export function drawMessage() {
  const { text, isProblem = false } = current();
  if (message.textContent !== text) message.textContent = text; // or a screen reader would say it again
  message.classList.toggle("problem", isProblem);
  busy.hidden = book.saving === 0 && !turns.isHeld;
}

// What each key does. Shift extends the selection, or turns Enter and Tab round.
import * as clipboard from "./clipboard.js";
import * as commands from "./commands.js";
import * as editor from "./editor.js";
import * as moves from "./moves.js";
import { columnsOf } from "./outline.js";
import * as selection from "./selection.js";
import * as turns from "./turns.js";

const arrows = {
  ArrowUp: { down: -1, across: 0 },
  ArrowDown: { down: 1, across: 0 },
  ArrowLeft: { down: 0, across: -1 },
  ArrowRight: { down: 0, across: 1 },
};

const always = {
  Enter: (shift) => moves.nextRow(shift ? -1 : 1),
  Tab: (shift) => moves.tab(shift ? -1 : 1),
  Escape: () => {
    if (!editor.edit) clipboard.forget();
    editor.cancel();
  },
  F2: () => (editor.edit ? editor.toggleCaret() : commands.amend()),
  ArrowUp: (shift) => moves.step(arrows.ArrowUp, shift),
  ArrowDown: (shift) => moves.step(arrows.ArrowDown, shift),
  PageUp: (shift) => moves.page(-1, shift),
  PageDown: (shift) => moves.page(1, shift),
  "Alt+ArrowUp": () => moves.nextSheet(-1),
  "Alt+ArrowDown": () => moves.nextSheet(1),
  "Ctrl+s": commands.download,
};

// After F2, these move the caret.
const withoutCaret = {
  ArrowLeft: (shift) => moves.step(arrows.ArrowLeft, shift),
  ArrowRight: (shift) => moves.step(arrows.ArrowRight, shift),
  "Ctrl+ArrowUp": (shift) => moves.jump(arrows.ArrowUp, shift),
  "Ctrl+ArrowDown": (shift) => moves.jump(arrows.ArrowDown, shift),
  "Ctrl+ArrowLeft": (shift) => moves.jump(arrows.ArrowLeft, shift),
  "Ctrl+ArrowRight": (shift) => moves.jump(arrows.ArrowRight, shift),
  Home: moves.toRowStart,
  "Ctrl+Home": moves.toSheetStart,
  "Ctrl+End": moves.toSheetEnd,
};

// In an edit, these are the bar's own.
const withoutEdit = {
  Delete: commands.clear,
  Backspace: commands.clear,
  End: (shift) => moves.jump(arrows.ArrowRight, shift),
  "Ctrl+a": () => selection.selectLines(selection.active, selection.active, { rows: true, columns: true }),
  "Ctrl+z": (shift) => (shift ? commands.redo() : commands.undo()),
  "Ctrl+y": commands.redo,
};

// nameOf returns a name such as "Ctrl+z". Cmd counts as Ctrl, and Ctrl with Alt is AltGr, which types.
function nameOf({ key, code, ctrlKey, altKey, metaKey }) {
  const isShortcut = (ctrlKey && !altKey) || metaKey;
  if (!isShortcut) return altKey && key in arrows ? `Alt+${key}` : key;
  const latin = /^\p{ASCII}+$/u.test(key) ? key : code.replace("Key", ""); // by place, on a layout with no Z
  return `Ctrl+${latin.length === 1 ? latin.toLowerCase() : latin}`;
}

const types = (name) => [...name].length === 1 || name === "Dead" || name === "Process";

// press reports whether it has dealt with a key. If not, the key goes on to the bar or the browser.
function press(name, shift) {
  const { edit } = editor;
  const command = always[name] ?? (edit?.hasCaret ? null : withoutCaret[name]) ?? (edit ? null : withoutEdit[name]);
  if (command) {
    command(shift);
    return true;
  }
  if (!edit && types(name)) editor.replace();
  if (name in arrows || name === "Home") editor.stopPointing();
  return false;
}

// Shift+Tab in the first column is the way out of the grid for one who has no mouse.
function leavesGrid(name, shift) {
  const { sheet, col } = selection.active;
  return name === "Tab" && shift && !editor.edit && col === columnsOf(sheet).step(1, 0);
}

function onKey(event) {
  const name = nameOf(event);
  const shift = event.shiftKey;
  const isOurs = types(name) || name in always || name in withoutCaret || name in withoutEdit;
  if (!isOurs || event.isComposing || event.target.matches("button") || leavesGrid(name, shift)) return;
  if (turns.isHeld) {
    event.preventDefault();
    turns.inTurn(() => press(name, shift) || editor.retype(name));
  } else if (turns.inTurn(() => press(name, shift))) {
    event.preventDefault();
  }
}

export const listenToKeys = () => document.addEventListener("keydown", onKey);

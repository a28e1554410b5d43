// The clipboard gets what the cells show, which is what other spreadsheets can take. The page keeps
// their formulas and formats, and pastes those for as long as the clipboard has the same text.
import { rangeOf } from "./address.js";
import * as book from "./book.js";
import * as editor from "./editor.js";
import { attempt, tell } from "./message.js";
import * as selection from "./selection.js";
import * as server from "./server.js";
import * as tsv from "./tsv.js";
import { holdFor, inTurn } from "./turns.js";

export let copied = null; // { area, clip, text }
let copying = 0; // how many copies have yet to reach the clipboard

export function forget() {
  copied = null;
}

async function copy() {
  const { area } = selection;
  forget();
  const fetched = server.copy(area).then((clip) => {
    return { area, clip, text: tsv.format(clip.rows.map((row) => row.map((entry) => entry.formatted ?? ""))) };
  });
  // A browser lets a page start to write only while it handles a key, so this hands over a promise.
  const blob = fetched.then(({ text }) => new Blob([text], { type: "text/plain" }));
  const written = navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
  [copied] = await Promise.all([fetched, blob, written]);
  tell(`Copied ${rangeOf(area)}.`);
}

// As in Excel, formulas that are cut keep their references.
async function cut() {
  await copy();
  delete copied.clip.from;
  await book.clear(copied.area);
  tell(`Cut ${rangeOf(copied.area)}.`);
}

function clipOf(text) {
  const unixText = (some) => some.replaceAll("\r\n", "\n");
  if (copied && unixText(text) === unixText(copied.text)) return copied.clip;
  forget();
  return text ? { rows: tsv.parse(text).map((row) => row.map((input) => ({ input }))) } : null;
}

// A clip is repeated over a selection that holds it a whole number of times, which is how a formula is filled down.
function areaFor({ rows }, { sheet, top, left, bottom, right }) {
  const reach = (size, selected) => (selected % size === 0 ? selected : size);
  return {
    sheet,
    top,
    left,
    bottom: top + reach(rows.length, bottom - top + 1) - 1,
    right: left + reach(rows[0].length, right - left + 1) - 1,
  };
}

function paste(clip) {
  if (!clip) {
    tell("There is no text to paste.");
    return;
  }
  const area = areaFor(clip, selection.area);
  const pasted = book.fill(area, clip).then(() => selection.selectArea(area));
  holdFor(attempt("Nothing was pasted", pasted));
}

function startCopy(failure, work) {
  copying++;
  inTurn(() => holdFor(attempt(failure, work()).then(() => copying--)));
}

// onGrid handles an event of the clipboard, unless it is for text in the bar or in the message.
function onGrid(kind, handle) {
  document.addEventListener(kind, (event) => {
    const isForText = editor.edit !== null || getSelection().toString() !== "";
    if (isForText) return;
    event.preventDefault();
    handle(event.clipboardData);
  });
}

export function listenToClipboard() {
  onGrid("copy", () => startCopy("Not copied", copy));
  onGrid("cut", () => startCopy("Not cut", cut));
  onGrid("paste", (data) => {
    const text = data.getData("text/plain");
    const isOutdated = copying > 0; // the clipboard still has what was there before
    inTurn(() => paste(isOutdated ? copied?.clip : clipOf(text)));
  });
}

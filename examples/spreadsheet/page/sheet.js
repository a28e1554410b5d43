// All text from the sheet goes into the page through textContent or value.
const [grid, bar, address, message] = ["grid", "bar", "address", "message"].map((id) => document.getElementById(id));
const hint = "Arrows move. Type, or press F2, to edit. Ctrl+Z undoes, Ctrl+Y redoes. Try a new rate in B3, =B5 in B2, or a second tab.";

let picture = null; // the last from the server
let [row, col] = [2, 2];
let online = false;
let sending = Promise.resolve(); // keeps the edits in order
const refused = new Map(); // by address, what was typed there and why it was not taken

const letter = (col) => String.fromCharCode(64 + col);
const selected = () => letter(col) + row;
const editing = () => document.activeElement === bar;
const inputOf = (addr) => refused.get(addr)?.input ?? picture.cells[addr]?.input ?? "";
const problemOf = (addr) => refused.get(addr)?.reason ?? picture.cells[addr]?.problem ?? "";

function buildGrid() {
  for (let r = 0; r <= picture.rows; r++) {
    const line = grid.insertRow();
    for (let c = 0; c <= picture.columns; c++) {
      const cell = line.appendChild(document.createElement(r && c ? "td" : "th"));
      if (r && c) cell.id = letter(c) + r;
      else cell.textContent = r || (c ? letter(c) : "");
    }
  }
  grid.focus();
}

function draw() {
  for (const cell of grid.querySelectorAll("td")) {
    const typing = editing() && cell.id === selected();
    const view = picture.cells[cell.id];
    cell.textContent = typing ? bar.value : (view?.shows ?? "");
    cell.title = problemOf(cell.id);
    cell.classList.toggle("number", !typing && Boolean(view?.isNumber));
    cell.classList.toggle("problem", cell.title !== "");
    cell.ariaSelected = cell.id === selected();
  }
  address.value = selected();
  grid.setAttribute("aria-activedescendant", selected());
  if (!editing()) bar.value = inputOf(selected());
  const problem = online ? problemOf(selected()) : "The server cannot be reached. Trying again…";
  message.textContent = problem || hint;
  message.classList.toggle("problem", problem !== "");
}

function select(r, c) {
  [row, col] = [Math.min(Math.max(r, 1), picture.rows), Math.min(Math.max(c, 1), picture.columns)];
  grid.focus({ preventScroll: true });
  draw();
  document.getElementById(selected()).scrollIntoView({ block: "nearest", inline: "nearest" });
}

function edit(text, caret = text.length) {
  bar.focus();
  bar.value = text;
  bar.setSelectionRange(caret, caret);
  draw();
}

function enter(input) {
  const [r, c, addr] = [row, col, selected()];
  refused.delete(addr);
  sending = sending.then(async () => {
    const refusal = await fetch(`cells/${addr}`, { method: "PUT", body: input })
      .then((response) => (response.ok ? null : response.json()))
      .catch(() => ({ reason: "the server did not answer", position: 0 }));
    if (!refusal) return;
    const where = refusal.position ? ` At character ${refusal.position}:` : "";
    refused.set(addr, { input, reason: `Not entered.${where} ${refusal.reason}` });
    if (editing()) return draw(); // it waits in its cell
    select(r, c);
    edit(input, [...input].slice(0, refusal.position - 1).join("").length);
  });
}

// While a cell is being edited, these keys are the bar's own.
function travel(way) {
  refused.clear(); // or it would hide what comes back
  draw();
  sending = sending.then(() => fetch(way, { method: "POST" }).catch(() => {})); // events.onerror reports that
}

function stepOf(event) {
  const forward = event.shiftKey ? -1 : 1;
  return { Enter: [forward, 0], Tab: [0, forward], ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
}

grid.addEventListener("keydown", (event) => {
  const step = stepOf(event);
  const shortcut = (event.ctrlKey && !event.altKey) || event.metaKey; // Ctrl with Alt is AltGr
  const letterKey = (/^\p{ASCII}+$/u.test(event.key) ? event.key : event.code.replace("Key", "")).toLowerCase(); // by place, on a layout with no Z
  if (event.key === "Tab" && (col + step[1] < 1 || col + step[1] > picture.columns)) return; // out of the grid
  if (step) select(row + step[0], col + step[1]);
  else if (shortcut && letterKey === "z") travel(event.shiftKey ? "redo" : "undo");
  else if (shortcut && letterKey === "y") travel("redo");
  else if (event.key === "F2") edit(inputOf(selected()));
  else if (event.key === "Delete" || event.key === "Backspace") enter("");
  else if ([...event.key].length === 1 && !shortcut) return edit(""); // the key goes on to the bar
  else return;
  event.preventDefault();
});

bar.addEventListener("keydown", (event) => {
  const step = stepOf(event);
  if (event.key === "Escape") {
    refused.delete(selected());
    select(row, col);
  } else if (step && !event.isComposing && event.key !== "ArrowLeft" && event.key !== "ArrowRight") {
    event.preventDefault();
    enter(bar.value);
    select(row + step[0], col + step[1]);
  }
});
bar.addEventListener("input", draw);

grid.addEventListener("mousedown", (event) => {
  const cell = event.target.closest("td");
  if (editing() && bar.value !== inputOf(selected())) enter(bar.value);
  select(cell?.parentElement.rowIndex ?? row, cell?.cellIndex ?? col);
});
grid.addEventListener("dblclick", () => edit(inputOf(selected())));

const events = new EventSource("events");
events.onmessage = (event) => {
  [picture, online] = [JSON.parse(event.data), true];
  if (grid.rows.length === 0) buildGrid();
  draw();
  for (const addr of Object.keys(picture.changed)) {
    document.getElementById(addr).animate([{ background: "#fde68a" }, {}], { duration: 1200, easing: "ease-in" });
  }
};
events.onerror = () => {
  online = false;
  if (picture) draw();
};

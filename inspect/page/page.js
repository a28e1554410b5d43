// This asks the program for views, and follows what the user does.
let selected = location.hash.slice(1);
let shown = null; // the last view
let gone = false; // the cell that was selected has been disposed
let moment = null; // the view that the page is paused at
let choice = 0; // the search result that Enter takes

// latest returns a function that asks the server, and ignores an answer that has been overtaken.
function latest(parameter, use) {
  let count = 0;
  return async (value) => {
    const mine = ++count;
    const [internals, paused] = [$("internals").checked, $("paused").checked];
    try {
      const response = await fetch(`?${new URLSearchParams({ [parameter]: value, internals, paused })}`);
      if (!response.ok) throw new Error(await response.text());
      const data = await response.json();
      if (mine === count) use(data, internals);
    } catch (error) {
      $("status").textContent = `No answer from the program: ${error.message}`;
    }
  };
}

function list(id, rows) {
  fill($(id), rows, () => element("li", newButton()), (li, row) => setButton(li.firstChild, row.ID, row.Name, row.Note));
}

// shorten cuts a value in the middle, so that "12.345678ms" becomes "12.3…ms".
function shorten(value, room) {
  const fits = (text) => ruler.measureText(text).width <= room;
  if (fits(value)) return value;
  const text = value.replace(/ \(out of date\)$/, ""); // its grey says so too
  if (fits(text)) return text;
  const end = [...(text.match(/(e[+-]\d+)?\D*$/)[0] || text.slice(-3))];
  const start = [...text].slice(0, -end.length);
  while (end.length > 1 && !fits(end.join("").repeat(2))) start.push(end.shift()); // it may have half of the room
  const cut = () => `${start.join("")}…${end.join("")}`;
  while (start.length > 0 && !fits(cut())) start.pop();
  return cut();
}

function drawAndFit(view, options) {
  drawGraph(view, options);
  ruler.font = "12px ui-monospace, monospace";
  for (const { lastChild, style } of $("nodes").children) {
    lastChild.textContent = shorten(lastChild.textContent, parseFloat(style.width) - 20);
  }
}

function draw(view) {
  const isNewCell = view.Selected !== shown?.Selected;
  if (isNewCell) {
    const boxAround = (id) => view.Boxes.find((box) => box.ID === id)?.Box;
    for (let id = view.Nodes.find((n) => n.ID === view.Selected)?.Box; id; id = boxAround(id)) folded.delete(id);
  }
  drawAndFit(view, { afresh: view.internals !== shown?.internals || (isNewCell && !view.Whole && !view.Kept) });
  if (isNewCell && plan.places.has(view.Selected)) camera.reveal(plan.places.get(view.Selected));
  shown = view;
}

function show(view) {
  const nodes = view.Nodes ?? [];
  [selected, gone] = [view.Selected, gone || view.Gone];
  draw({ ...view, Nodes: nodes, Boxes: view.Boxes ?? [], Edges: view.Edges ?? [] });

  const total = `${view.Total.toLocaleString("en")} cells`;
  $("status").textContent =
    (view.Kept ? "Paused. " : "") +
    (gone ? "That cell has been disposed. " : "") +
    (view.Whole ? `${nodes.length} cells` : `${nodes.length} of ${total}. A dashed one has more neighbours: click it.`);
  const cell = view.Kept?.[selected] ?? nodes.find((n) => n.ID === selected) ?? {};
  $("name").textContent = cell.Name;
  $("about").textContent = [cell.Kind, cell.Place].filter(Boolean).join(", ");
  $("value").textContent = cell.Value;
  $("last").textContent = view.Last;
  $("why").dataset.empty = view.Extent ? `Nothing of this cell is in the record, which goes back ${view.Extent}.` : "";
  list("why", view.Kept ? cell.Why : view.Why);
  list("ran", view.Ran);
  list("costliest", view.Costliest);
}

const refresh = latest("cell", (answer, internals) => {
  const view = { ...answer, internals };
  moment = view.Kept ? view : null;
  show(view);
});

function select(id) {
  $("search").value = "";
  offer([]);
  if (moment && !moment.Kept[id]) {
    $("status").textContent = "Paused. That cell was not in view at that moment. Untick Pause to see it as it is now.";
    return;
  }
  [selected, gone] = [id, false];
  history.replaceState(null, "", `#${id}`);
  if (moment) show({ ...moment, Selected: id, Gone: false });
  else refresh(id);
}

function toggle(box) {
  if (!folded.delete(box)) folded.add(box);
  drawAndFit(shown, { afresh: true, anchor: box });
}

const results = () => [...$("found").querySelectorAll("button:enabled")];

// choose marks a search result, and goes round at the ends.
function choose(index) {
  const all = results();
  choice = (index + all.length) % all.length || 0;
  for (const [i, button] of $("found").querySelectorAll("button").entries()) {
    Object.assign(button, { id: `result${i}`, role: "option", ariaSelected: String(button === all[choice]) });
  }
  all[choice]?.scrollIntoView({ block: "nearest" });
  $("search").ariaExpanded = String(all.length > 0);
  $("search").setAttribute("aria-activedescendant", all[choice]?.id ?? "");
}

function offer(rows) {
  list("found", rows);
  choose(0);
}

const searchKeys = {
  ArrowDown: () => choose(choice + 1),
  ArrowUp: () => choose(choice - 1),
  Enter: () => results()[choice]?.click(),
};
const find = latest("search", (rows) => offer($("search").value ? rows : []));
$("search").addEventListener("input", () => ($("search").value ? find($("search").value) : offer([])));
$("search").addEventListener("keydown", (event) => {
  if (!searchKeys[event.key] || event.isComposing) return;
  event.preventDefault();
  searchKeys[event.key]();
});
$("paused").addEventListener("change", () => {
  moment = null;
  $("internals").disabled = $("paused").checked; // the moment has only the cells that were in view
  refresh(selected);
});
$("internals").addEventListener("change", () => refresh(selected));
document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.key) moves[button.dataset.key]();
  else if (button?.classList.contains("folds")) toggle(button.value);
  else if (button?.value) select(button.value);
});

const moves = {
  "+": () => camera.zoom(1.25),
  "=": () => camera.zoom(1.25),
  "-": () => camera.zoom(0.8),
  0: () => camera.fit(),
  ArrowLeft: () => camera.pan(80, 0),
  ArrowRight: () => camera.pan(-80, 0),
  ArrowUp: () => camera.pan(0, 80),
  ArrowDown: () => camera.pan(0, -80),
};
document.addEventListener("keydown", (event) => {
  if (!moves[event.key] || event.target === $("search") || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  moves[event.key]();
});
$("canvas").addEventListener("focusin", ({ target }) => target.matches("#nodes :focus-visible") && camera.reveal(plan.places.get(target.value)));

async function follow(first) {
  if (first || !($("paused").checked || document.hidden)) await refresh(selected);
  setTimeout(follow, 500);
}
follow(true);

// What the page knows of the cells: the last picture from the server, and what was typed and is not in that.
import { addressOf, between, contains } from "./address.js";
import { redraw } from "./redraw.js";
import * as server from "./server.js";

export let picture = null;
export let isOnline = true;
export let saving = 0; // how many writes are not yet in the picture

// version goes up whenever a cell may look different.
export let version = 0;

const unsaved = new Map(); // { input } by key, on its way to the server
const refused = new Map(); // { at, input, refusal } by key

const keyOf = (at) => `${at.sheet}!${addressOf(at)}`;

export const cellAt = (at) => (at.sheet === picture?.sheet ? picture.cells[addressOf(at)] : undefined);
export const unsavedAt = (at) => unsaved.get(keyOf(at));
export const refusedAt = (at) => refused.get(keyOf(at));
export const lastRefused = () => [...refused.values()].at(-1);

export function inputAt(at) {
  const input = (unsavedAt(at) ?? refusedAt(at) ?? cellAt(at))?.input ?? "";
  return input === "'" ? "" : input; // an empty text looks empty, so F2 and 5 must not make the text '5
}

// knows reports whether the picture tells what is at a place.
export const knows = (at) => picture !== null && (contains(picture, at) || keyOf(picture.also) === keyOf(at));

function changed() {
  version++;
  redraw();
}

let wanted = null;
let loading = Promise.resolve();
let isQueued = false;

// watch says what pictures are to show: an area, and the selected cell, which may lie outside it.
export function watch(area, also) {
  const key = JSON.stringify([area, contains(area, also) || also]);
  const isNew = key !== wanted?.key;
  wanted = { key, area, also };
  if (isNew) load();
}

// load ends when a picture has come that was asked for after the call. Calls share one where they can.
export function load() {
  if (!isQueued) loading = loading.then(fetchPicture);
  isQueued = true;
  return loading;
}

async function fetchPicture() {
  isQueued = false;
  const { area, also } = wanted;
  const next = await server.picture(area, also).catch(() => null);
  isOnline = next !== null;
  if (next) picture = { ...next, also };
  changed();
}

// save waits for a write, and then for the picture that shows it.
async function save(write) {
  saving++;
  try {
    await write;
    await load();
  } finally {
    saving--;
    changed();
  }
}

// enter types into a cell. If that is refused, it throws, and the input waits in the cell to be mended.
export async function enter(at, entry) {
  const key = keyOf(at);
  const isLatest = () => unsaved.get(key) === entry;
  refused.delete(key);
  unsaved.set(key, entry);
  changed();
  try {
    await save(server.fill(between(at), { rows: [[entry]] }));
  } catch (refusal) {
    if (isLatest()) refused.set(key, { at, input: entry.input, refusal });
    throw refusal;
  } finally {
    if (isLatest()) unsaved.delete(key);
    changed();
  }
}

export function fill(area, clip) {
  dropRefused(area);
  return save(server.fill(area, clip));
}

export function clear(area) {
  dropRefused(area);
  return save(server.clear(area));
}

// dropRefused gives up what was refused in an area.
export function dropRefused(area) {
  for (const [key, { at }] of refused) {
    if (contains(area, at)) refused.delete(key);
  }
  changed();
}

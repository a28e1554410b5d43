// The requests that the page makes. One that fails throws a Refusal.

export class Refusal extends Error {
  constructor({ reason, position = 0, cell = "" }) {
    super(position ? `At character ${position}: ${reason}` : reason);
    this.position = position;
    this.cell = cell;
  }
}

async function request(method, path, query = {}, body = undefined) {
  const url = `${path}?${new URLSearchParams(query)}`;
  const response = await fetch(url, { method, body: JSON.stringify(body) }).catch(() => null);
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => null);
  throw new Refusal(refusal ?? { reason: "the server did not answer" });
}

let queue = Promise.resolve();

// inOrder makes a request after those before it, so that it sees what they did.
function inOrder(...parts) {
  const response = queue.then(() => request(...parts));
  queue = response.catch(() => {}); // its caller is told
  return response;
}

const json = (response) => response.json();

export const outline = () => request("GET", "outline").then(json);
export const picture = (area, also) => request("GET", "cells", { ...also, ...area }).then(json);

export const copy = (area) => inOrder("GET", "area", area).then(json);
export const fill = (area, clip) => inOrder("PUT", "area", area, clip);
export const clear = (area) => inOrder("DELETE", "area", area);
export const jump = (from, step) => inOrder("GET", "jump", { ...from, ...step }).then(json);
export const end = (sheet) => inOrder("GET", "end", { sheet }).then(json);
export const download = () => inOrder("GET", "download").then((response) => response.blob());

// travel takes "undo" or "redo". It returns the area of the step, or null if there was none.
export const travel = (way) => inOrder("POST", way).then((response) => JSON.parse(response.headers.get("Edited")));

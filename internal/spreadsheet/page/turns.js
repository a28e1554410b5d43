// What the user does takes effect in order. Only the server knows where Ctrl+Down leads,
// so a digit that is typed straight after it must wait, or it would go into the wrong cell.
import { redraw } from "./redraw.js";

const waiting = [];
export let isHeld = false;

// count goes up with each thing that the user does.
export let count = 0;

// inTurn calls fn now, or else after the hold, and returns what it does if that is now.
export function inTurn(fn) {
  if (isHeld) {
    waiting.push(fn);
    return undefined;
  }
  count++;
  redraw();
  return fn();
}

// holdFor makes all else wait for some work.
export async function holdFor(work) {
  isHeld = true;
  try {
    await work;
  } finally {
    isHeld = false;
    while (!isHeld && waiting.length > 0) inTurn(waiting.shift());
    redraw();
  }
}

// Whatever changes the state of the page calls redraw. The page is drawn once, when that work is done.

let draw = () => {};
let isDue = false;

export function drawWith(fn) {
  draw = fn;
}

export function redraw() {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    draw();
  });
}

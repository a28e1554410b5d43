import { clamp, lastColumn } from "./address.js";
import { widthOf } from "./fit.js";

const usualDigits = 14;

// A file gives widths in digits. Its font may be narrower than ours, so each column gets a tenth more.
const digit = widthOf("00") - widthOf("0");
const pixels = (digits) => (digits > 0 ? Math.ceil(digits * digit * 1.1) : 0);

// Columns says where the columns of a sheet are, in pixels from the left edge of column A.
export class Columns {
  #ends = [0]; // the right edge of each
  #shown = []; // those that are not hidden

  constructor({ width, columns = [] }) {
    const widths = new Array(lastColumn + 1).fill(pixels(width || usualDigits));
    for (const some of columns) widths.fill(pixels(some.width), some.first, some.last + 1);
    if (!widths.slice(1).some(Boolean)) widths[1] = pixels(usualDigits); // the selection must be somewhere
    for (let col = 1; col <= lastColumn; col++) {
      this.#ends.push(this.#ends[col - 1] + widths[col]);
      if (widths[col] > 0) this.#shown.push(col);
    }
  }

  start(col) {
    return this.#ends[col - 1];
  }

  end(col) {
    return this.#ends[col];
  }

  width(col) {
    return this.end(col) - this.start(col);
  }

  // at returns the shown column that is nearest to x.
  at(x) {
    return this.#shown.find((col) => this.end(col) > x) ?? this.#shown.at(-1);
  }

  // step returns the column that is so many shown ones further right. No steps leads out of a hidden column.
  step(col, steps) {
    const index = this.#shown.indexOf(this.at(this.start(col)));
    return this.#shown[clamp(index + steps, 0, this.#shown.length - 1)];
  }

  shownBetween(left, right) {
    return this.#shown.filter((col) => left <= col && col <= right);
  }
}

// Fits text to a cell. A number that is cut reads as another number, so it is rounded, or else not shown.

const margins = 9; // the padding and border of a cell

const ruler = document.createElement("canvas").getContext("2d");
const { fontSize, fontFamily } = getComputedStyle(document.getElementById("grid"));
ruler.font = `${fontSize} ${fontFamily}`;

// widthOf returns how wide a cell must be for a text.
export const widthOf = (text) => ruler.measureText(text).width + margins;

export const oneLine = (text) => text.replaceAll(/[\r\n\t]+/g, " ");

// fitNumber returns the text for a cell of some width. A format says how many digits there are, so none of those is dropped.
export function fitNumber({ shows, formatted }, width) {
  const fits = (text) => widthOf(text) <= width;
  if (fits(formatted)) return formatted;
  const shorter = formatted === shows ? roundings(Number(shows)) : [formatted.trim()];
  return [...shorter, "####", "###", "##"].find(fits) ?? "#";
}

// roundings yields ways to write a number, with fewer and fewer digits.
function* roundings(number) {
  for (let digits = 15; digits > 0; digits--) {
    const rounded = Number(number.toPrecision(digits));
    if (!Number.isFinite(rounded)) continue;
    const keepsUnits = Math.abs(number) < 10 ** digits; // 123456 as 123000 would look exact
    if (keepsUnits && !String(rounded).includes("e")) yield String(rounded);
    const [mantissa, exponent] = rounded.toExponential().split("e");
    yield `${mantissa}E${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
  }
}

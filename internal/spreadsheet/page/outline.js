// What stays the same while a book is served: its name, its sheets, and their columns.
import { rangeOf } from "./address.js";
import { Columns } from "./columns.js";
import * as server from "./server.js";

export const { name: fileName, sheets } = await server.outline();

const notHidden = [...sheets.keys()].filter((sheet) => !sheets[sheet].hidden);
export const shownSheets = notHidden.length > 0 ? notHidden : [0];

const columns = [];
export const columnsOf = (sheet) => (columns[sheet] ??= new Columns(sheets[sheet]));

// referenceTo writes an area as a formula in some sheet must.
export function referenceTo(area, fromSheet) {
  if (area.sheet === fromSheet) return rangeOf(area);
  const { name } = sheets[area.sheet];
  const isWord = /^[a-z_]\w*$/i.test(name);
  const isLikeCell = /^([a-z]{1,3}\d+|[rc]|r\d*c\d*|true|false)$/i.test(name);
  const prefix = isWord && !isLikeCell ? name : `'${name.replaceAll("'", "''")}'`;
  return `${prefix}!${rangeOf(area)}`;
}

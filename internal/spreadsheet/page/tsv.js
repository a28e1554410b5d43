// Tab-separated text, as spreadsheets put it on the clipboard. A field with a tab,
// a line break or a quote in it is in quotes, and its own quotes are doubled.

export function format(rows) {
  const quoted = (field) => (/["\t\r\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field);
  return rows.map((row) => row.map(quoted).join("\t")).join("\n");
}

// parse returns rows that are equally long. Quotes that do not enclose a whole field, as in 5" nail, are only text.
export function parse(text) {
  const lines = text.replaceAll(/\r\n?/g, "\n").replace(/\n?$/, "\n");
  const fields = /(?:"([^"]*(?:""[^"]*)*)"|([^\t\n]*))([\t\n])/gy;
  const rows = [];
  let row = [];
  for (const [, quoted, plain, end] of lines.matchAll(fields)) {
    row.push(plain ?? quoted.replaceAll('""', '"'));
    if (end === "\n") {
      rows.push(row);
      row = [];
    }
  }
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return rows.map((some) => Array.from({ length: width }, (_, i) => some[i] ?? ""));
}

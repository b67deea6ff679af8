// Decides where the lines of an inspected value break, with the same results as Node.

const wide = /[\u1100-\u115F\u2E80-\u303E\u3041-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE30-\uFE6F\uFF01-\uFF60\uFFE0-\uFFE6]/;

/**
 * How many cells of a terminal the text takes.
 * @param {string} text
 */
export function widthOf(text) {
  if (!/[^ -~]/.test(text)) return text.length;
  let width = 0;
  for (const character of text.normalize()) width += /[\p{Mn}\p{Me}\p{Cf}]/u.test(character) ? 0 : character.length > 1 || wide.test(character) ? 2 : 1;
  return width;
}

/**
 * Puts the short items of a long list in rows of about as many columns as make it look square.
 * @param {string[]} items
 * @param {{ indent: number, lineWidth: number, compact: number, hasTail: boolean, alignsRight: boolean }} list The tail is the note of what was left out.
 */
export function inColumns(items, { indent, lineWidth, compact, hasTail, alignsRight }) {
  const cells = hasTail ? items.slice(0, -1) : items;
  const widths = cells.map(widthOf);
  const longest = widths.reduce((a, b) => Math.max(a, b), 0);
  const cell = longest + ", ".length;
  const total = widths.reduce((sum, width) => sum + width + ", ".length, 0);
  if (cell * 3 + indent >= lineWidth || (total / cell <= 5 && longest > 6)) return items;

  // A character is about two and a half times as high as it is wide.
  const typical = Math.max(cell - 3 - Math.sqrt(cell - total / items.length), 1);
  const columns = Math.min(Math.round(Math.sqrt(2.5 * typical * cells.length) / typical), Math.floor((lineWidth - indent) / cell), compact * 4, 15);
  if (columns <= 1) return items;

  const columnWidths = Array.from({ length: columns }, (_, column) => widths.reduce((most, width, i) => (i % columns === column ? Math.max(most, width) : most), 0));
  const rows = [];
  for (let first = 0; first < cells.length; first += columns) {
    const row = cells.slice(first, first + columns);
    rows.push(row.map((text, column) => {
      const gap = " ".repeat(columnWidths[column] - widths[first + column]);
      if (column === row.length - 1) return alignsRight ? gap + text : text;
      return alignsRight ? `${gap}${text}, ` : `${text}, ${gap}`;
    }).join(""));
  }
  return hasTail ? [...rows, items[items.length - 1]] : rows;
}

/**
 * @param {string[]} items
 * @param {{ label: string, open: string, close: string, indent: number, lineWidth: number, mayJoin: boolean }} frame
 */
export function enclose(items, { label, open, close, indent, lineWidth, mayJoin }) {
  const start = label ? `${label} ${open}` : open;
  const length = items.reduce((sum, item) => sum + item.length + ", ".length, indent + open.length + label.length + 10);
  if (mayJoin && length <= lineWidth && !label.includes("\n") && !items.some((item) => item.includes("\n"))) return `${start} ${items.join(", ")} ${close}`;
  const newline = `\n${" ".repeat(indent)}`;
  return `${start}${newline}  ${items.join(`,${newline}  `)}${newline}${close}`;
}

/** @type {Record<string, string>} */
const escapes = { "\b": "\\b", "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r", "\\": "\\\\" };

/**
 * A string literal, in the first kind of quotes that needs no escape.
 * @param {string} text
 */
export function quote(text) {
  const mark = !text.includes("'") ? "'" : !text.includes('"') ? '"' : !text.includes("`") && !text.includes("${") ? "`" : "'";
  const body = text.replace(/[\uD800-\uDBFF][\uDC00-\uDFFF]|[^ -&(-[\]-~\u00A0-\uD7FF\uE000-\uFFFF]/g, (found) => {
    if (found.length > 1) return found;
    if (found === "'") return mark === "'" ? "\\'" : found;
    const code = found.charCodeAt(0);
    return escapes[found] ?? (code > 0xff ? `\\u${code.toString(16)}` : `\\x${code.toString(16).toUpperCase().padStart(2, "0")}`);
  });
  return mark + body + mark;
}

export type Row = readonly [label: string, value: number];

export function formatTable(headings: readonly [string, string], rows: readonly Row[]): string {
  const width = Math.max(headings[0].length, ...rows.map(([label]) => label.length));
  return [headings, ...rows].map(([label, value]) => `${label.padEnd(width)}  ${value}`).join("\n");
}

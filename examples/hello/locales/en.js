export const title = "The most frequent words";
export const headings = ["word", "count"];

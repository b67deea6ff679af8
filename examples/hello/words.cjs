/**
 * @param {string} text
 * @returns {[string, number][]} each word with its count, the most frequent first
 */
exports.countWords = function countWords(text) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const word of text.toLowerCase().match(/\p{L}+/gu) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
};

// The npm package runs these files in its user's own process, and puts the plugins and the way to Weft in this one's place.

/** @type {{ plugins?: unknown, socket?: import('node:stream').Duplex }} */
const embedder = {};

module.exports = { embedder };

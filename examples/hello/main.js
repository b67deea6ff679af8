import { settings } from "./settings.js";
import { formatTable } from "./table.ts";
import { countWords } from "./words.cjs";

// Only the chosen language's module runs, and only now.
const { title, headings } = await import(`./locales/${settings.language}.js`);

const text = globalThis.process?.argv.slice(2).join(" ") || settings.sample;
console.log(title);
console.log(formatTable(headings, countWords(text).slice(0, settings.rows)));

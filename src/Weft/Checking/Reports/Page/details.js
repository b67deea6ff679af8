// The chosen module, and the findings.

import { byId, element, marksOf, sizeText } from "./elements.js";
import { change, importers, onChange, program, view } from "./program.js";

/** @import { Finding, Note } from "./program.js" */

const MOST_LINKS = 200;
const MOST_FINDINGS = 2000;

/** @type {Record<string, string>} */
const KINDS = { esm: "ES module", commonjs: "CommonJS", data: "Data", external: "External" };

export function showDetails() {
  onChange(() => {
    const module = program.modules[view.chosen];
    if (!module) return;
    const chain = [];
    for (let above = module.importer; above !== null; above = program.modules[above].importer) chain.push(above);
    byId("details").replaceChildren(
      element("h2", "", module.file),
      element("p", "faint", `${KINDS[module.kind]}, ${sizeText(module.size)}, number ${view.chosen + 1} to start`),
      element("p", "", ...marksOf(module)),
      ...links("Brought in through", chain.toReversed()),
      ...links("Imports", module.imports.map((edge) => edge.module), (row) => (module.imports[row].kind === "static" ? "" : ` (${module.imports[row].kind})`)),
      ...links("Imported by", importers[view.chosen]),
      ...links("Longest chain of awaits in the program", program.longestAwaitChain),
    );
  });
}

export function showFindings() {
  const { findings } = program;
  byId("findings-tab").append(` (${findings.length})`);
  byId("findings-view").append(...findings.slice(0, MOST_FINDINGS).map(articleOf));
  if (findings.length === 0) byId("findings-view").append(element("p", "", "Nothing was found."));
  if (findings.length > MOST_FINDINGS) byId("findings-view").append(element("p", "", "Run weft check for the rest."));
}

/**
 * @param {string} title
 * @param {number[]} modules
 * @param {(row: number) => string} [suffixOf]
 * @returns {HTMLElement[]}
 */
function links(title, modules, suffixOf = () => "") {
  if (modules.length === 0) return [];
  const shown = modules.slice(0, MOST_LINKS).map((index, row) => linkTo(program.modules[index].file + suffixOf(row), () => index));
  const rest = modules.length > MOST_LINKS ? [element("p", "faint", `and ${modules.length - MOST_LINKS} more`)] : [];
  return [element("h3", "", `${title} (${modules.length})`), ...shown, ...rest];
}

/**
 * @param {string} text
 * @param {() => number} findModule
 * @returns {HTMLElement}
 */
function linkTo(text, findModule) {
  const link = element("button", "link", text);
  link.addEventListener("click", () => change({ chosen: findModule() }));
  return link;
}

/**
 * @param {Note} note
 * @returns {HTMLElement[]}
 */
function placeOf({ file, line, column }) {
  return file === null ? [] : [linkTo(`${file}:${line}:${column}`, () => program.modules.findIndex((module) => module.file === file))];
}

/**
 * @param {Finding} finding
 * @returns {HTMLElement}
 */
function articleOf(finding) {
  return element(
    "article",
    "",
    element("h2", finding.severity, `${finding.severity} ${finding.code}`),
    ...placeOf(finding),
    element("p", "", finding.message),
    finding.source === null ? "" : element("pre", "", finding.source),
    element("ol", "", ...finding.notes.map((note) => element("li", "", note.message, ...placeOf(note)))),
    finding.fix === null ? "" : element("p", "", element("b", "", "Fix: "), finding.fix),
  );
}

// Vite's transformIndexHtml.
const path = require('node:path');
const { having } = require('./call.cjs');
const { invoke } = require('./context.cjs');
const { project } = require('./project.cjs');

const VOID_ELEMENTS = ['base', 'br', 'hr', 'img', 'input', 'link', 'meta'];
/** @type {Record<string, RegExp[]>} Where tags go, with what stands in for an element that the page leaves out. */
const PLACES = {
  'head-prepend': [/<head(?:\s[^>]*)?>/i, /<html(?:\s[^>]*)?>/i, /<!doctype[^>]*>/i, /^/],
  head: [/(?=<\/head\s*>)/i, /(?=<body[\s>])/i, /$/],
  'body-prepend': [/<body(?:\s[^>]*)?>/i, /<\/head\s*>/i, /$/],
  body: [/(?=<\/body\s*>)/i, /(?=<\/html\s*>)/i, /$/],
};

/**
 * @param {{ tag: string, attrs?: Record<string, unknown>, children?: any }} element
 * @returns {string}
 */
function spell({ tag, attrs = {}, children = '' }) {
  const attributes = Object.entries(attrs)
    .filter(([, value]) => value !== false && value !== undefined)
    .map(([name, value]) => (value === true ? ` ${name}` : ` ${name}="${String(value).replace(/[&"<]/g, (c) => `&#${c.charCodeAt(0)};`)}"`));
  const rest = VOID_ELEMENTS.includes(tag) ? '' : `${Array.isArray(children) ? children.map(spell).join('') : children}</${tag}>`;
  return `<${tag}${attributes.join('')}>${rest}`;
}

/**
 * In a build, hooks with the order `pre` get a page's source, and the others its output. Under the server all get the source.
 * @param {import('./call.cjs').Call} call
 * @param {string} html
 * @param {{ path: string, bundle?: object }} page
 */
async function transformPage(call, html, page) {
  const isNow = (/** @type {any} */ hook) => project.settings.command === 'serve' || (hook.order === 'pre') === !page.bundle;
  const about = { ...page, filename: path.join(project.settings.root, page.path), server: project.environment.server };
  for (const plugin of having(project.plugins, 'transformIndexHtml').filter((each) => isNow(each.transformIndexHtml))) {
    const result = await invoke(call, plugin, 'transformIndexHtml', html, about);
    html = (typeof result === 'string' ? result : result?.html) || html;
    /** @type {any[]} */
    const tags = Array.isArray(result) ? result : (result?.tags ?? []);
    for (const [place, patterns] of Object.entries(PLACES)) {
      const text = tags.filter(({ injectTo = 'head-prepend' }) => injectTo === place).map(spell).join('');
      html = html.replace(patterns.find((each) => each.test(html)) ?? /$/, (found) => found + text);
    }
  }
  return html;
}

module.exports = { transformPage };

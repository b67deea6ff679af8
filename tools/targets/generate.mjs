// Writes the table of --target, and the answers of browserslist that the tests compare with.
// To refresh: raise the versions in package.json, then run `npm install --no-package-lock && node generate.mjs` in this folder.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { css, falseFriends, javascript, partialIsEnough } from './features.mjs';

const require = createRequire(import.meta.url);
const mdn = require('@mdn/browser-compat-data');
const browserslist = require('browserslist');

/** Weft's name for each engine, and MDN's. The browsers come first. */
const engines = Object.entries({
  chrome: 'chrome', edge: 'edge', firefox: 'firefox', safari: 'safari', ios: 'safari_ios', opera: 'opera',
  samsung: 'samsunginternet_android', android: 'webview_android', and_chr: 'chrome_android', and_ff: 'firefox_android',
  op_mob: 'opera_android', node: 'nodejs', deno: 'deno', bun: 'bun',
});
const browserCount = engines.findIndex(([name]) => name === 'node');

const NEVER = Infinity;
const rank = (text) => {
  const [major, minor = 0, patch = 0] = String(text).replace('≤', '').split('.').map(Number);
  return Number.isNaN(major) ? NEVER : major * 1e6 + minor * 1e3 + patch;
};
const show = (version) =>
  version === NEVER ? '-' : [Math.floor(version / 1e6), Math.floor(version / 1e3) % 1e3, version % 1e3].join('.').replace(/(\.0)+$/, '');

function entryAt(root, path) {
  const entry = path.split('.').reduce((node, key) => node?.[key], root);
  if (!entry?.__compat) throw new Error(`MDN has no entry ${path}`);
  return entry;
}

const statementsOf = (entry, engine) => [entry.__compat.support[engine] ?? []].flat().filter((each) => each.version_added && !each.flags);

/** The first version from which every later one has the standard spelling. */
function since(entry, engine, takesPartial) {
  const plain = statementsOf(entry, engine).filter((each) => !each.prefix && !each.alternative_name);
  let first = NEVER;
  for (const each of plain.sort((a, b) => rank(b.version_added) - rank(a.version_added))) {
    const reaches = each.version_removed ? rank(each.version_removed) >= first : true;
    // An engine that has never had more than a part is as good as it gets.
    if (reaches && (takesPartial || !each.partial_implementation || first === NEVER)) first = Math.min(first, rank(each.version_added));
  }
  return first;
}

const sinceAll = (root, name, paths) =>
  engines.map(([, engine]) => (paths.length ? Math.max(...paths.map((path) => since(entryAt(root, path), engine, partialIsEnough.has(name)))) : NEVER));

const features = [
  ...javascript.map(([name, edition, ...paths]) => ({ name, edition, versions: sinceAll(mdn.javascript, name, paths) })),
  // No edition and no server says anything of CSS.
  ...css.map(([name, ...paths]) => ({ name, edition: 0, versions: sinceAll(mdn.css, name, paths).map((version, i) => (i < browserCount ? version : 0)) })),
];
const oldest = features[0].versions;

/** A row for each vendor's spelling, with the version of each browser from which it is needed no more. */
function* prefixRows(kind, key, name, entry) {
  const spellings = new Map();
  engines.slice(0, browserCount).forEach(([, engine], i) => {
    const standard = since(entry, engine, kind !== 'property');
    for (const each of statementsOf(entry, engine)) {
      const spelling = each.prefix ? each.prefix + name : each.alternative_name?.replace(/^:+|\(\)$/g, '');
      const until = Math.min(standard, each.version_removed ? rank(each.version_removed) : NEVER);
      const isNeeded = until > Math.max(oldest[i], rank(each.version_added));
      if (!isNeeded || falseFriends.test(`${name} ${spelling}`) || !/^-(webkit|moz|ms)-[a-z-]+$/.test(spelling ?? '')) continue;
      if (!spellings.has(spelling)) spellings.set(spelling, Array.from({ length: browserCount }, () => 0));
      spellings.get(spelling)[i] = Math.max(spellings.get(spelling)[i], until);
    }
  });
  for (const [spelling, until] of [...spellings].sort(([a], [b]) => b.localeCompare(a))) yield `${kind} ${key} ${spelling} ${until.map(show).join(' ')}`;
}

const isStandard = ([name, entry]) => /^[a-z][a-z0-9-]*$/.test(name) && entry.__compat?.status?.standard_track;
const standardEntries = (node) => Object.entries(node).filter(isStandard);

function* prefixes() {
  for (const [property, entry] of standardEntries(mdn.css.properties)) {
    yield* prefixRows('property', property, property, entry);
    // MDN repeats a property's own prefix at some of its values.
    const own = new Set(engines.flatMap(([, engine]) => statementsOf(entry, engine).map((each) => each.prefix)));
    for (const [value, inner] of standardEntries(entry)) {
      for (const row of prefixRows('value', `${property}:${value}`, value, inner)) {
        const spelling = row.split(' ')[2];
        if (!own.has(spelling.slice(0, -value.length)) && !spelling.endsWith(property)) yield row;
      }
    }
  }
  for (const [name, entry] of standardEntries(mdn.css.types.image)) yield* prefixRows('function', name, name, entry);
  for (const [name, entry] of standardEntries(mdn.css.selectors)) yield* prefixRows('selector', name, name, entry);
  for (const [name, entry] of standardEntries(mdn.css['at-rules'])) yield* prefixRows('at-rule', name, name, entry);
}

const day = (seconds) => (seconds ? new Date(seconds * 1000).toISOString().slice(0, 10) : '-');
const today = mdn.__meta.timestamp.slice(0, 10);

/** Each released version as version/date/share of users, oldest first. */
function* releases() {
  for (const { name, released, releaseDate } of Object.values(browserslist.data)) {
    const own = name === 'ios_saf' ? 'ios' : name;
    const share = (version) => +(browserslist.usage.global[`${name} ${version}`] ?? 0).toFixed(6);
    yield `releases ${own} ${released.map((version) => `${version}/${day(releaseDate[version])}/${share(version)}`).join(' ')}`;
  }
  const nodes = Object.entries(mdn.browsers.nodejs.releases).filter(([, release]) => release.release_date <= today);
  yield `releases node ${nodes.sort(([a], [b]) => rank(a) - rank(b)).map(([version, release]) => `${version}/${release.release_date}/0`).join(' ')}`;
}

const credit = `Made by tools/targets/generate.mjs from @mdn/browser-compat-data ${mdn.__meta.version} (CC0)`;
const write = (path, lines) => writeFileSync(new URL(`../../${path}`, import.meta.url), `${lines.join('\n')}\n`);

write('src/Weft/Core/Targets/features.txt', [
  `# ${credit}.`,
  `engines ${engines.map(([name]) => name).join(' ')}`,
  ...features.map(({ name, edition, versions }) => `feature ${name} ${edition} ${versions.map(show).join(' ')}`),
  ...prefixes(),
]);
write('src/Weft/Core/Targets/releases.txt', [
  `# ${credit}, and caniuse-lite ${require('caniuse-lite/package.json').version} (caniuse.com, CC BY 4.0).`,
  `date ${today}`,
  ...['dead', 'firefox esr', 'maintained node versions'].map(
    (query) => `list ${query.replaceAll(' ', '_')} ${browserslist(query).map((each) => each.replace(' ', '/')).join(' ')}`,
  ),
  ...releases(),
]);
write('src/Weft/Core/Targets/Feature.cs', [
  'namespace Weft.Targets;',
  '',
  '/// <summary>What a target may lack. tools/targets/generate.mjs writes this file, in the order of features.txt.</summary>',
  'internal enum Feature : byte',
  '{',
  ...features.map(({ name }) => `    ${name},`),
  '}',
]);

const queries = [
  'defaults', '> 0.5%', '>= 1%, not dead', '>0.2%, not dead, not op_mini all', 'last 2 versions, not dead', 'last 3 major versions and not dead',
  'last 1 chrome version, last 2 Safari major versions', 'Firefox ESR', 'chrome >= 87, safari > 14, ios_saf >= 14.5', 'chrome 90-95 or edge 100',
  'since 2021-06 and > 0.1%', 'cover 90%', 'ios 15.3', 'safari >= 13 and safari < 16, not safari 13',
];
write('tests/Weft.Tests/Core/browserslist.txt', queries.map((query) => `${query}\t${browserslist(query).join(',')}`));

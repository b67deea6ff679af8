// Packs the npm package, and one for each native binary, into artifacts/npm.
// Usage: node npm/pack.mjs [PLATFORM-ARCH=BINARY...]    By default, artifacts/weft/weft for this machine.

import { execSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const repository = path.dirname(import.meta.dirname);
const destination = path.join(repository, 'artifacts', 'npm');
const read = (/** @type {string} */ file) => fs.readFileSync(path.join(repository, file), 'utf8');
const version = /<Version>(.+?)</.exec(read('Directory.Build.props'))?.[1];
const manifest = JSON.parse(read('npm/weft/package.json'));
const nameOn = (/** @type {string} */ platform) => (platform.startsWith('win32') ? 'weft.exe' : 'weft');

/**
 * @param {any} schema
 * @returns {string}
 */
function typeOf(schema) {
  if (schema.enum) return schema.enum.map((/** @type {unknown} */ value) => JSON.stringify(value)).join(' | ');
  /** @type {Record<string, () => string>} */
  const types = {
    integer: () => 'number',
    array: () => `(${typeOf(schema.items ?? { type: 'string' })})[]`,
    object: () => `Record<string, ${typeOf(schema.additionalProperties ?? {})}>`,
  };
  return [schema.type ?? 'unknown'].flat().map((type) => types[type]?.() ?? type).join(' | ');
}

/** The types of the options come from the schema of weft.json, so that the two cannot part. */
function declareOptions() {
  const members = Object.entries(JSON.parse(read('weft.schema.json')).properties)
    .filter(([key]) => key !== '$schema')
    .map(([key, schema]) => `  /** ${schema.description?.replaceAll('*/', '*\\/') ?? key} */\n  ${key}?: ${typeOf(schema)};\n`);
  return `/** The keys of weft.json. */\nexport interface Options {\n${members.join('')}}\n`;
}

/**
 * @param {object} fields Those of package.json.
 * @param {(folder: string) => void} fill
 */
function pack(fields, fill) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'weft-pack-'));
  try {
    fill(folder);
    fs.writeFileSync(path.join(folder, 'package.json'), `${JSON.stringify({ ...fields, version }, null, 2)}\n`);
    fs.writeFileSync(path.join(folder, 'LICENSE'), read('LICENSE'));
    const tarball = execSync('npm pack --silent', { cwd: folder, encoding: 'utf8' }).trim();
    fs.copyFileSync(path.join(folder, tarball), path.join(destination, tarball));
    console.log(path.join(destination, tarball));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const here = `${process.platform}-${process.arch}`;
const given = process.argv.length > 2 ? process.argv.slice(2) : [`${here}=${path.join(repository, 'artifacts', 'weft', nameOn(here))}`];
const binaries = given.map((each) => /^(\w+)-(\w+)=(.+)$/.exec(each)?.slice(1) ?? [each]);
for (const [each, , binary] of binaries) {
  if (binary && fs.existsSync(binary)) continue;
  console.error(binary ? `There is no ${binary}. Make it with: dotnet publish src/Weft.Cli -c Release -o artifacts/weft` : `"${each}" is not PLATFORM-ARCH=BINARY.`);
  process.exit(2);
}

fs.mkdirSync(destination, { recursive: true });
for (const [system, cpu, binary] of binaries) {
  const description = `The native binary of Weft for ${system} on ${cpu}.`;
  pack({ name: `weft-${system}-${cpu}`, description, license: manifest.license, os: [system], cpu: [cpu], preferUnplugged: true }, (folder) => {
    fs.copyFileSync(binary, path.join(folder, nameOn(system)));
    fs.chmodSync(path.join(folder, nameOn(system)), 0o755);
  });
}
pack({ ...manifest, optionalDependencies: Object.fromEntries(binaries.map(([system, cpu]) => [`weft-${system}-${cpu}`, version])) }, (folder) => {
  fs.cpSync(path.join(repository, 'npm', 'weft'), folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'options.d.ts'), declareOptions());
  for (const file of ['README.md', 'weft.schema.json']) fs.writeFileSync(path.join(folder, file), read(file));
});

// Builds one page of Vue, Svelte, Solid, MDX and SVG components in the current folder, then edits it under weft dev, and watches Chromium.
// Arguments: the folder of packages, Chromium, and the command.
const assert = require('node:assert/strict');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { join } = require('node:path');

const [packages, chromium, program, ...command] = process.argv.slice(2);
const timeout = 180_000;

/** As editors do, so that no look finds half of a file. */
function save(name, text) {
  fs.writeFileSync(`${name}.tmp`, text);
  fs.renameSync(`${name}.tmp`, name);
}

function edit(name, from, to) {
  assert(fs.readFileSync(name, 'utf8').includes(from));
  save(name, fs.readFileSync(name, 'utf8').replace(from, to));
}

const config = (more) => `
  import mdx from '@mdx-js/rollup'; import { svelte, vitePreprocess } from '@sveltejs/vite-plugin-svelte'; import vue from '@vitejs/plugin-vue';
  import tailwind from '@tailwindcss/vite'; import solid from 'vite-plugin-solid'; import svgr from 'vite-plugin-svgr';
  const page = { name: 'page', transformIndexHtml: () => [{ tag: 'p', attrs: { id: 'added' }, children: 'added', injectTo: 'body' }] };
  export default { plugins: [vue(), svelte({ preprocess: vitePreprocess() }), solid({ include: '**/*.solid.tsx' }), mdx(), svgr(), page, ${more}] };`;

const files = {
  'package.json': '{ "type": "module" }',
  '.gitignore': 'dist\nnode_modules',
  'index.html': `<!doctype html><link rel="icon" href="data:,"><div id="vue"></div><div id="svelte"></div><div id="solid"></div><div id="react"></div>
    <script type="module" src="/main.js"></script>`,
  'main.js': `
    import { createElement as h } from 'react'; import { createRoot } from 'react-dom/client';
    import { mount } from 'svelte'; import { createApp } from 'vue';
    import './site.css'; import './Word.solid.tsx'; import Icon from './icon.svg?react'; import Post from './post.mdx';
    import App from './App.vue'; import Counter from './Counter.svelte';
    createApp(App).mount('#vue');
    mount(Counter, { target: document.getElementById('svelte') });
    createRoot(document.getElementById('react')).render([h(Icon, { key: 1 }), h(Post, { key: 2 })]);`,
  'site.css': '@import "tailwindcss";',
  '_sizes.scss': '$gap: 3px;',
  'App.vue': `
    <script setup lang="ts">import { ref } from 'vue'; const count = ref<number>(0), step = 1;</script>
    <template><button :class="[$style.wide, 'p-5']" @click="count += step">vue {{ count }}</button></template>
    <style scoped lang="scss">@use 'sizes'; button { margin-top: sizes.$gap; margin-left: 1px; }</style>
    <style module lang="scss">.wide { width: 100px * 2; }</style>
    <style scoped>@reference './site.css'; button { @apply italic; }</style>`,
  'Counter.svelte': `
    <script lang="ts">let count: number = $state(0);</script>
    <button onclick={() => count++}>svelte {count}</button>
    <style lang="scss">@use 'sizes'; button { margin-bottom: sizes.$gap; margin-left: 2px; }</style>`,
  'Word.solid.tsx': "import { render } from 'solid-js/web'; const word: string = 'solid'; render(() => <b>{word}</b>, document.getElementById('solid')!);",
  'icon.svg': '<svg xmlns="http://www.w3.org/2000/svg"><text>icon</text></svg>',
  'post.mdx': '# post {1 + 1}',
};

/** Runs steps with the address of a server, and says what the server and the page said if they fail. */
async function serving(page, args, steps) {
  const server = spawn(program, [...command, ...args, '--port', '0'], { stdio: ['ignore', 'ignore', 'pipe'] });
  let said = '';
  server.stderr.on('data', (text) => (said += text));
  page.on('pageerror', (error) => (said += `${error.stack}\n`)).on('console', (message) => (said += `${message.text()}\n`));
  try {
    while (!/localhost:\d+\D/.test(said)) await once(server.stderr, 'data', { signal: AbortSignal.timeout(timeout) });
    await page.goto(`http://127.0.0.1:${/localhost:(\d+)/.exec(said)[1]}/`);
    await steps();
    assert.doesNotMatch(said, /warning/);
  } catch (error) {
    console.error(said);
    throw error;
  } finally {
    server.kill();
  }
}

async function run(page) {
  const until = (test, value) => page.waitForFunction(test, value, { polling: 20 });
  const shows = (selector, text) => until((wanted) => document.querySelector(wanted.selector)?.textContent === wanted.text, { selector, text });
  const has = (id, property, value) =>
    until((wanted) => getComputedStyle(document.querySelector(`#${wanted.id} button`))[wanted.property] === wanted.value, { id, property, value });
  async function isWhole() {
    for (const [id, text] of Object.entries({ vue: 'vue 0', svelte: 'svelte 0', solid: 'solid', react: 'iconpost 2', added: 'added' })) await shows(`#${id}`, text);
    for (const [property, value] of Object.entries({ marginTop: '3px', width: '200px', paddingTop: '20px', fontStyle: 'italic' })) await has('vue', property, value);
    for (const [property, value] of Object.entries({ marginTop: '0px', marginBottom: '3px', fontStyle: 'normal' })) await has('svelte', property, value);
  }

  for (const [name, text] of Object.entries({ ...files, 'weft.config.mjs': config('tailwind()') })) save(name, text);
  execFileSync(program, [...command, 'build', 'index.html', '--outdir', 'dist', '--minify'], { stdio: 'pipe' });
  await serving(page, ['preview', 'dist'], isWhole);
  console.log('built');

  // This time Tailwind is the built-in one.
  save('weft.config.mjs', config(''));
  await serving(page, ['dev'], async () => {
    await isWhole();
    await page.evaluate(() => (globalThis.sameLoad = true));
    for (const id of ['vue', 'svelte']) await page.click(`#${id} button`);
    edit('App.vue', "'p-5']\" @click=\"count += step\">vue", "'p-7']\" @click=\"count += step\">Vue");
    await shows('#vue', 'Vue 1');
    await has('vue', 'paddingTop', '28px');
    edit('App.vue', 'margin-left: 1px', 'margin-left: 11px');
    await has('vue', 'marginLeft', '11px');
    edit('Counter.svelte', 'margin-left: 2px', 'margin-left: 12px');
    await has('svelte', 'marginLeft', '12px');
    save('_sizes.scss', '$gap: 9px;');
    await has('vue', 'marginTop', '9px');
    await has('svelte', 'marginBottom', '9px');
    await shows('#vue', 'Vue 1');
    await shows('#svelte', 'svelte 1');
    edit('App.vue', 'ref<number>(0)', 'ref<number>(40');
    await until(() => document.querySelector('weft-errors')?.shadowRoot.textContent.includes('App.vue'));
    edit('App.vue', 'ref<number>(40', 'ref<number>(40)');
    await shows('#vue', 'Vue 40');
    edit('Counter.svelte', '>svelte {count}', '>Svelte');
    await shows('#svelte', 'Svelte');
    assert(await page.evaluate(() => globalThis.sameLoad), 'the page was reloaded');
  });
  console.log('updated');
}

void (async () => {
  const args = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync'];
  const browser = await require(join(packages, 'playwright-core')).chromium.launch({ executablePath: chromium, args, chromiumSandbox: process.getuid?.() !== 0 });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(timeout);
    await run(page);
  } finally {
    await browser.close();
  }
})();

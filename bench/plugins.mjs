// What idle JavaScript plugins cost on three-x10, and 1,000 Vue components beside Vite. Usage: node bench/plugins.mjs [idle|vue]

import assert from "node:assert";
import fs from "node:fs";
import path from "node:path";
import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { installed, prepare, weft } from "./lib/workloads.mjs";

const COMPONENTS = 1000;
const ms = (/** @type {number} */ time) => `${time.toFixed(0)} ms`;

/** Node's start is what the same configuration adds to a program of two files. */
function idlePlugins() {
  const config = path.join(import.meta.dirname, "dist", "idle-plugins.mjs");
  const folders = [prepare("three-x10"), prepare("tiny")];
  fs.writeFileSync(
    config,
    `const handler = () => { throw new Error("No filter should match."); };
    export default { plugins: Array.from({ length: 10 }, (_, i) => ({
      name: "idle" + i,
      resolveId: { filter: { id: new RegExp("^virtual:" + i) }, handler },
      load: { filter: { id: "**/*.kind" + i }, handler },
      transform: { filter: { id: new RegExp("\\\\.lang" + i + "(\\\\?|$)") }, handler },
    })) };`,
  );
  const build = [weft, "build", "main.js", "--platform", "node", "--outfile", "out/main.js", "--minify", "--sourcemap"];
  const jobs = folders.flatMap((folder) => [{ command: build, folder }, { command: [...build, "--config", config], folder }]);
  // The figure is a small difference of four times, and so takes many runs.
  const [without, withThem, tinyWithout, tinyWith] = measure(jobs, undefined, 61).map(({ milliseconds }) => milliseconds);
  const start = tinyWith - tinyWithout;
  printHeading("Workload", "No plugins", "Ten idle plugins", "Node's start", "Added beyond that");
  printRow("three-x10", ms(without), ms(withThem), ms(start), `${((100 * (withThem - start - without)) / without).toFixed(1)}%`);
}

function vueComponents() {
  const vite = installed("vite/bin/vite.js");
  const folder = path.join(import.meta.dirname, "dist", "vue");
  const write = (/** @type {string} */ name, /** @type {string} */ text) => fs.writeFileSync(path.join(folder, name), text);
  fs.mkdirSync(folder, { recursive: true });
  for (let i = 0; i < COMPONENTS; i++) {
    const children = [1, 2, 3, 4].map((each) => i * 4 + each).filter((child) => child < COMPONENTS);
    write(
      `Part${i}.vue`,
      `<script setup lang="ts">
import { computed, ref } from "vue";
${children.map((child) => `import Part${child} from "./Part${child}.vue";`).join("\n")}
const props = defineProps<{ depth?: number }>();
const count = ref(${i});
const next = computed(() => (props.depth ?? 0) + 1);
</script>
<template>
  <section class="part"><button @click="count++">Part ${i}: {{ count }}</button>${children.map((child) => `<Part${child} :depth="next" />`).join("")}</section>
</template>
<style scoped>.part { margin: ${i % 17}px; } button:hover { color: teal; }</style>
`,
    );
  }
  write("package.json", '{ "type": "module" }');
  write("index.html", '<!doctype html><div id="app"></div><script type="module" src="/main.js"></script>');
  write("main.js", 'import { createApp } from "vue";\nimport App from "./Part0.vue";\ncreateApp(App).mount("#app");\n');
  for (const tool of ["weft", "vite"]) write(`${tool}.config.mjs`, 'import vue from "@vitejs/plugin-vue";\nexport default { plugins: [vue()] };\n');
  const assets = path.join(folder, "out", "assets");
  const [ours, theirs] = measure(
    [
      { command: [weft, "build", "index.html", "--outdir", "out", "--minify"], folder },
      { command: [process.execPath, vite, "build", "--outDir", "out"], folder },
    ],
    () => assert(fs.readdirSync(assets).some((name) => fs.readFileSync(path.join(assets, name), "utf8").includes(`Part ${COMPONENTS - 1}:`))),
  );
  printHeading("Workload", "Weft", "Vite", "Ratio");
  printRow(`${COMPONENTS} Vue components`, ms(ours.milliseconds), ms(theirs.milliseconds), (ours.milliseconds / theirs.milliseconds).toFixed(2));
}

if (process.argv[2] !== "vue") idlePlugins();
if (process.argv[2] !== "idle") vueComponents();

import { h } from "preact";
import { useId as usePreactId } from "preact/hooks";
import { render as renderPreact } from "preact-render-to-string";
import { createContext, createElement as e, lazy, Suspense, use, useId, useState } from "react";
import { renderToStaticMarkup, renderToString } from "react-dom/server";
import { createSSRApp } from "vue";
import { renderToString as renderVue } from "vue/server-renderer";

const Theme = createContext("light");
const Never = lazy(() => new Promise(() => {}));

function ReactList({ items }) {
  const [title] = useState("<é> & \"q\"");
  return e("ul", { id: useId(), className: use(Theme), style: { marginTop: 2, "--gap": 1 }, title }, items.map((item) => e("li", { key: item }, "No. ", item)));
}

const PreactList = ({ items }) => h("ul", { id: usePreactId(), style: { marginTop: 2 } }, items.map((item) => h("li", { hidden: !item }, item)));

const Item = { props: ["item"], setup: async () => ({ late: await Promise.resolve("&") }), template: `<li :class="{ first: !item }"><slot />{{ item }}{{ late }} &eacute;</li>` };

export async function handler(items) {
  const page = e(Theme, { value: "dark" }, e(ReactList, { items }));
  return [
    renderToString(page),
    renderToStaticMarkup(e(Suspense, { fallback: page }, e(Never))),
    renderPreact(h(PreactList, { items })),
    await renderVue(createSSRApp({ components: { Item }, data: () => ({ items }), template: `<ul><Item v-for="item in items" :item="item">No. </Item></ul>` })),
  ].join("\n");
}

if (import.meta.main) console.log(await handler(JSON.parse(process.argv[2])));

// Prints what Tailwind makes of every seventeenth class that it has, some of them with variants.

import fs from "node:fs";
import { __unstable__loadDesignSystem as loadDesignSystem, compile } from "tailwindcss";

const VARIANTS = ["", "", "", "hover:", "md:", "dark:", "focus:", "lg:hover:", "group-hover:", "before:"];

const css = fs.readFileSync(new URL(import.meta.resolve("tailwindcss/index.css")), "utf8");
const classes = (await loadDesignSystem(css)).getClassList().filter((_, i) => i % 17 === 0);
process.stdout.write((await compile(css)).build(classes.map(([name], i) => VARIANTS[i % VARIANTS.length] + name)));

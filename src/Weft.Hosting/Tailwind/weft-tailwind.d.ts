/** What TailwindCompiler.cs supplies to tailwind.js. */
declare module 'weft:tailwind' {
  export function readStylesheet(url: string, folder: string): { path: string; base: string; content: string };
  export function findModule(specifier: string, folder: string): { path: string; base: string; url: string };
}

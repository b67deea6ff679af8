// Types for what Weft gives code for browsers. Copy this file beside your sources, or name it in the "files" of tsconfig.json.

/** Declare your own variables by adding to this interface. */
interface ImportMetaEnv {
  readonly [name: string]: any;
  readonly MODE: string;
  readonly BASE_URL: string;
  readonly DEV: boolean;
  readonly PROD: boolean;
  readonly SSR: boolean;
}

interface ImportGlobOptions {
  /** Imports the files at once, and gives their values in place of functions that load them. */
  eager?: boolean;
  /** The one export that is wanted of each. */
  import?: string;
  /** Added to each specifier, as `?raw` or `?url`. */
  query?: string | Record<string, string | number | boolean>;
  /** Where relative patterns and the keys start. */
  base?: string;
  /** Looks in node_modules and at hidden files too. */
  exhaustive?: boolean;
  caseSensitive?: boolean;
}

interface ImportMetaHot {
  /** Lasts from one run of the module to the next. */
  readonly data: any;
  accept(callback?: (module: any) => void): void;
  accept(specifier: string, callback?: (module: any) => void): void;
  accept(specifiers: readonly string[], callback?: (modules: any[]) => void): void;
  acceptExports(names: string | readonly string[], callback?: (module: any) => void): void;
  dispose(callback: (data: any) => void): void;
  prune(callback: (data: any) => void): void;
  invalidate(message?: string): void;
  on(event: string, listener: (payload: any) => void): void;
  off(event: string, listener: (payload: any) => void): void;
  send(event: string, data?: unknown): void;
}

interface ImportMeta {
  /** Only there under weft dev. */
  readonly hot?: ImportMetaHot;
  readonly env: ImportMetaEnv;
  glob<T = unknown>(patterns: string | string[], options: ImportGlobOptions & { eager: true }): Record<string, T>;
  glob<T = unknown>(patterns: string | string[], options?: ImportGlobOptions): Record<string, () => Promise<T>>;
}

declare module "*?raw" { const value: string; export default value; }
declare module "*?url" { const value: string; export default value; }
declare module "*?inline" { const value: string; export default value; }
declare module "*?no-inline" { const value: string; export default value; }
declare module "*?worker&url" { const value: string; export default value; }
declare module "*?sharedworker&url" { const value: string; export default value; }
declare module "*?worker" { const value: new (options?: { name?: string }) => Worker; export default value; }
declare module "*?worker&inline" { const value: new (options?: { name?: string }) => Worker; export default value; }
declare module "*?sharedworker" { const value: new (options?: { name?: string }) => SharedWorker; export default value; }
declare module "*?sharedworker&inline" { const value: new (options?: { name?: string }) => SharedWorker; export default value; }
declare module "*.wasm?init" { const value: (imports?: WebAssembly.Imports) => Promise<WebAssembly.Instance>; export default value; }

declare module "*.module.css" { const value: { readonly [name: string]: string }; export default value; }
declare module "*.module.scss" { const value: { readonly [name: string]: string }; export default value; }
declare module "*.module.sass" { const value: { readonly [name: string]: string }; export default value; }
declare module "*.css" {}
declare module "*.scss" {}
declare module "*.sass" {}

declare module "*.png" { const value: string; export default value; }
declare module "*.apng" { const value: string; export default value; }
declare module "*.jpg" { const value: string; export default value; }
declare module "*.jpeg" { const value: string; export default value; }
declare module "*.gif" { const value: string; export default value; }
declare module "*.webp" { const value: string; export default value; }
declare module "*.avif" { const value: string; export default value; }
declare module "*.bmp" { const value: string; export default value; }
declare module "*.svg" { const value: string; export default value; }
declare module "*.ico" { const value: string; export default value; }
declare module "*.cur" { const value: string; export default value; }
declare module "*.woff" { const value: string; export default value; }
declare module "*.woff2" { const value: string; export default value; }
declare module "*.ttf" { const value: string; export default value; }
declare module "*.otf" { const value: string; export default value; }
declare module "*.eot" { const value: string; export default value; }
declare module "*.mp4" { const value: string; export default value; }
declare module "*.webm" { const value: string; export default value; }
declare module "*.mp3" { const value: string; export default value; }
declare module "*.wav" { const value: string; export default value; }
declare module "*.ogg" { const value: string; export default value; }
declare module "*.flac" { const value: string; export default value; }
declare module "*.jfif" { const value: string; export default value; }
declare module "*.pjpeg" { const value: string; export default value; }
declare module "*.pjp" { const value: string; export default value; }
declare module "*.jxl" { const value: string; export default value; }
declare module "*.mov" { const value: string; export default value; }
declare module "*.m4a" { const value: string; export default value; }
declare module "*.aac" { const value: string; export default value; }
declare module "*.opus" { const value: string; export default value; }
declare module "*.vtt" { const value: string; export default value; }
declare module "*.webmanifest" { const value: string; export default value; }
declare module "*.pdf" { const value: string; export default value; }
declare module "*.txt" { const value: string; export default value; }

import type { Options } from './options.js';

export type { Options };

/** A plugin for Rollup or Vite. */
export interface Plugin {
  name: string;
}

/** Lists and promises are flattened, and false values left out. */
export type PluginOption = Plugin | (Plugin & Record<string, any>) | false | null | undefined | PluginOption[] | Promise<Plugin | false | null | undefined | PluginOption[]>;

/** What `weft.config.*` exports. */
export interface Config extends Options {
  plugins?: PluginOption[];
}

export type ConfigFunction = (about: { command: 'build' | 'serve' }) => Config | Promise<Config>;

export interface BuildOptions extends Config {
  /** A file of options that these are laid over. By default `weft.json`, and `weft.config.*` unless `plugins` is given. */
  config?: string;
  /** With false, the outputs come back with their contents and nothing is written. */
  write?: boolean;
}

export interface Diagnostic {
  code: string;
  severity: 'error' | 'warning' | 'info';
  message: string;
  fix: string | null;
  /** Lines and columns count from 1. */
  location: { file: string; line: number; column: number; lineText: string } | null;
}

export interface Output {
  /** Null if the options name no place. */
  path: string | null;
  kind: 'entry' | 'chunk' | 'sourceMap' | 'metafile' | 'stylesheet' | 'asset' | 'page' | (string & {});
  size: number;
  /** Only for an output that was not written. */
  contents?: Uint8Array;
  readonly text?: string;
}

export interface BuildResult {
  succeeded: boolean;
  diagnostics: Diagnostic[];
  outputs: Output[];
}

export interface BuildContext {
  /** Builds again, and only reads what has changed. It rejects with a {@link WeftError} if the build has errors. */
  rebuild(): Promise<BuildResult>;
  /** Builds now and after each change. The listener gets failed builds too. */
  watch(onBuild?: (result: BuildResult) => void): void;
  /** Until this is called, the context keeps the process alive. */
  dispose(): Promise<void>;
}

type TransformKeys = 'format' | 'globalName' | 'globals' | 'target' | 'minify' | 'minifyWhitespace' | 'minifyIdentifiers' | 'minifySyntax'
  | 'keepNames' | 'define' | 'tsconfig' | 'jsx' | 'jsxFactory' | 'jsxFragment' | 'jsxImportSource';

export interface TransformOptions extends Partial<Pick<Options, TransformKeys>> {
  /** Says what the source is, as `view.tsx` does. */
  filename?: string;
  sourcemap?: boolean | 'inline';
}

export interface TransformResult {
  code: string;
  /** As JSON, with `sourcemap: true`. */
  map?: string;
  /** As the command prints them. */
  warnings: string;
}

export class WeftError extends Error {
  /** Those of the build. There are none if the options are wrong, or for `transform`. */
  diagnostics: Diagnostic[];
}

/** Bundles once. It rejects with a {@link WeftError} if the build has errors. */
export function build(options?: BuildOptions): Promise<BuildResult>;

/** Prepares for many builds with the same options. */
export function context(options?: BuildOptions): Promise<BuildContext>;

/** Converts one file, and follows no import. */
export function transform(source: string | Uint8Array, options?: TransformOptions): Promise<TransformResult>;

/** Gives `weft.config.*` its types. */
export function defineConfig(config: Config): Config;
export function defineConfig(config: ConfigFunction): ConfigFunction;

using System.Text.Encodings.Web;
using System.Text.Json;

namespace Weft.Typing;

/// <summary>
/// The text of a module of typed imports. Each specifier stands in an <c>import()</c> of its own, which tsc types and any bundler follows.
/// </summary>
internal static class LoaderModule
{
    public static string Quote(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    public static string Write(List<string> keys, Predicate<string> isModulePackage) =>
        $$"""
            const loaders = {
            {{string.Concat(keys.Select(key => $"  {Quote(key)}: () => {ImportOf(key, isModulePackage(key))},\n"))}}};

            /** The name of a module that can be imported. */
            export type ModuleName = keyof typeof loaders;

            /** What importing a module gives. */
            export type ModuleOf<N extends ModuleName> = Awaited<ReturnType<(typeof loaders)[N]>>;

            /** Imports a module. Nothing is loaded until this is called. */
            export function importModule<N extends ModuleName>(name: N): Promise<ModuleOf<N>> {
              if (!Object.prototype.hasOwnProperty.call(loaders, name)) {
                return Promise.reject(new TypeError(`Cannot find module '${String(name)}'`));
              }
              const loading: Promise<unknown> = loaders[name]();
              return loading as Promise<ModuleOf<N>>;
            }

            /** Imports some of a module's exports, which stay live. As a static import does, it fails with SyntaxError if one is missing. */
            export async function importNames<N extends ModuleName, K extends keyof ModuleOf<N> & string>(
              name: N,
              names: readonly K[],
            ): Promise<Pick<ModuleOf<N>, K>> {
              const namespace: ModuleOf<N> = await importModule(name);
              const picked = {};
              for (const key of names) {
                if (!Object.prototype.hasOwnProperty.call(namespace, key)) {
                  throw new SyntaxError(`The requested module '${name}' does not provide an export named '${key}'`);
                }
                Object.defineProperty(picked, key, { enumerable: true, configurable: true, get: () => namespace[key] });
              }
              return picked as Pick<ModuleOf<N>, K>;
            }

            """.ReplaceLineEndings("\n");

    /// <summary>
    /// The type that tsc infers for an ES module with CommonJS declarations has no name, so it could not be written to a .d.ts file.
    /// For a CommonJS package only the inferred type has the default export.
    /// </summary>
    private static string ImportOf(string key, bool isModulePackage) =>
        key.EndsWith(".json", StringComparison.Ordinal) ? $"import({Quote(key)}, {{ with: {{ type: \"json\" }} }})"
        : isModulePackage ? $"import({Quote(key)}) as Promise<unknown> as Promise<typeof import({Quote(key)})>"
        : $"import({Quote(key)})";
}

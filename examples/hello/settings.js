import defaults from "./defaults.json" with { type: "json" };

/** Stands for a file or a server. Every module that imports this one waits for it. */
async function readSettings() {
  const language = globalThis.process?.env.HELLO_LANGUAGE;
  return language ? { ...defaults, language } : defaults;
}

export const settings = await readSettings();

export type Messages = typeof import("./locales/en").default;

export const languages = { en: "English", fr: "Français", de: "Deutsch" };

/** Each file in locales/ is a chunk of its own, fetched when its language is first chosen. */
export async function loadMessages(language: string): Promise<Messages> {
  return (await import(`./locales/${language}.ts`)).default;
}

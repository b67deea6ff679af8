import type { Messages } from "../translations";

export default {
  home: "Accueil",
  weaves: "Armures",
  language: "Langue",
  welcome: (shop) => `Bienvenue chez ${shop}`,
  rows: "Rangs tissés",
  plain: "Toile",
  twill: "Sergé",
  satin: "Satin",
} satisfies Messages;

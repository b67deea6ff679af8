import type { Messages } from "../translations";

export default {
  home: "Start",
  weaves: "Bindungen",
  language: "Sprache",
  welcome: (shop) => `Willkommen bei ${shop}`,
  rows: "Gewebte Reihen",
  plain: "Leinwand",
  twill: "Köper",
  satin: "Atlas",
} satisfies Messages;

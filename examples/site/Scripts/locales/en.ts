export default {
  home: "Home",
  weaves: "Weaves",
  language: "Language",
  welcome: (shop: string) => `Welcome to ${shop}`,
  rows: "Rows woven",
  plain: "Plain weave",
  twill: "Twill",
  satin: "Satin",
};

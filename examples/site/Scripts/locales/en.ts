export default {
  home: "Home",
  weaves: "Weaves",
  language: "Language",
  welcome: (shop: string) => `Welcome to ${shop}`,
  plain: "Plain weave",
  twill: "Twill",
  satin: "Satin",
};

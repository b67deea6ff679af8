/** The keys of weft.json. npm/pack.mjs puts their types here, from weft.schema.json. */
export interface Options {
  [key: string]: any;
}

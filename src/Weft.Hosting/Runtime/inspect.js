// Shows a value as Node's util.inspect does.
import { enclose, inColumns, quote } from "./layout.js";
import { customInspect, native } from "./native.js";

/**
 * @typedef {object} Shape How one object is shown, apart from its named properties.
 * @property {string} [label] What stands alone if it has no properties, such as a date.
 * @property {string} [open]
 * @property {string} [close]
 * @property {() => string[]} [items]
 * @property {boolean} [isList]
 */

const defaults = { depth: 2, breakLength: 80, compact: 3, maxArrayLength: 100, maxStringLength: 10000, showHidden: false, sorted: false, customInspect: true };
const { getOwnPropertyDescriptor, getPrototypeOf } = Object;
const boxes = /** @type {Record<string, Function>} */ ({ Boolean, Number, String, Symbol, BigInt });

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/**
 * The name of the nearest class that it is an instance of; null if it has no prototype.
 * @param {object} value
 * @returns {string | null}
 */
function classOf(value) {
  for (let owner = value; owner; owner = getPrototypeOf(owner)) {
    const type = getOwnPropertyDescriptor(owner, "constructor")?.value;
    if (typeof type === "function" && type.name && Object.prototype.isPrototypeOf.call(type.prototype ?? {}, value)) return String(type.name);
  }
  const parent = getPrototypeOf(value);
  return parent && `Object <${inspect(parent, { depth: Reflect.ownKeys(parent).length > 0 ? -1 : 0, customInspect: false })}>`;
}

/** @param {any} value @param {string | null} type */
function labelOfFunction(value, type) {
  if (/^class\b[^]*\}$/.test(Function.prototype.toString.call(value))) {
    const parent = getPrototypeOf(value)?.name;
    return `[class ${(Object.hasOwn(value, "name") && value.name) || "(anonymous)"}${parent ? ` extends ${parent}` : ""}]`;
  }
  const kind = type && /^(Async)?(Generator)?Function$/.test(type) ? type : "Function";
  return `[${kind}${type === null ? " (null prototype)" : ""}${value.name ? `: ${String(value.name)}` : " (anonymous)"}]${type && type !== kind ? ` ${type}` : ""}`;
}

class Inspector {
  /** @type {object[]} */
  path = [];
  /** @type {Map<object, number>} The objects that hold themselves, and their numbers. */
  circular = new Map();
  indent = 0;
  lastOpened = 0;

  /** @param {typeof defaults} options */
  constructor(options) {
    this.options = options;
  }

  /** @param {any} value @param {number} level @returns {string} */
  show(value, level) {
    if (Object(value) !== value) return this.primitive(value);
    const receiver = value;
    for (let target; (target = native.proxyTarget(value)); ) value = target;
    const custom = this.options.customInspect && value[customInspect];
    if (typeof custom === "function" && custom !== inspect && value.constructor?.prototype !== value) {
      const depth = this.options.depth - level;
      const result = custom.call(receiver, depth, { ...this.options, depth, stylize: String }, inspect);
      if (result !== receiver) return typeof result === "string" ? result.replaceAll("\n", `\n${" ".repeat(this.indent)}`) : this.show(result, level);
    }
    if (!this.path.includes(value)) return this.object(value, level);
    if (!this.circular.has(value)) this.circular.set(value, this.circular.size + 1);
    return `[Circular *${this.circular.get(value)}]`;
  }

  /** @param {unknown} value @param {number} level */
  nested(value, level) {
    this.indent += 2;
    const text = this.show(value, level + 1);
    this.indent -= 2;
    return text;
  }

  /** @param {unknown} value */
  primitive(value) {
    if (typeof value !== "string") return Object.is(value, -0) ? "-0" : typeof value === "bigint" ? `${value}n` : String(value);
    const text = value.slice(0, this.options.maxStringLength);
    const lines = text.length > 16 && text.length > this.options.breakLength - this.indent - 4 ? (text.match(/[^\n]*\n|[^\n]+/g) ?? []) : [text];
    return lines.map(quote).join(` +\n${" ".repeat(this.indent + 2)}`) + (text.length < value.length
      ? `... ${counted(value.length - text.length, "more character")}`
      : "");
  }

  /** @param {any} value @param {number} level */
  object(value, level) {
    const kind = native.kindOf(value);
    const type = classOf(value);
    const given = value[Symbol.toStringTag];
    const tag = typeof given === "string" && given && given !== type && !Object.prototype.propertyIsEnumerable.call(value, Symbol.toStringTag) ? given : "";
    /** @type {(usual: string, size?: string) => string} */
    const title = (usual, size = "") =>
      (type === null ? `[${usual}${size}: null prototype]` : type + size) + (tag && (type !== null || tag !== usual) ? ` [${tag}]` : "");
    const keys = this.keysOf(value, kind);
    const { label = "", open = "{", close = "}", items, isList } = this.shape(value, kind, type, title, keys, level);
    if (keys.length === 0 && !items) return label || open + close;
    if (level > this.options.depth) return type === null ? title(kind) : `[${title(kind)}]`;

    this.path.push(value);
    this.lastOpened = level;
    const named = () => keys.map((key) => `${this.key(value, key)}: ${this.property(value, key, level)}`);
    const entries = [...(items?.() ?? []), ...(this.options.sorted ? named().sort() : named())];
    this.path.pop();

    const { breakLength: lineWidth, compact, maxArrayLength } = this.options;
    const alignsRight = isList === true && entries.every((_, i) => typeof value[i] === "number" || typeof value[i] === "bigint");
    const rows = isList && compact > 0 && entries.length > 6
      ? inColumns(entries, { indent: this.indent, lineWidth, compact, hasTail: entries.length > maxArrayLength, alignsRight })
      : entries;
    const reference = this.circular.has(value) ? `<ref *${this.circular.get(value)}>` : "";
    const mayJoin = rows.length === entries.length && this.lastOpened - level < compact;
    return enclose(rows, { label: [reference, label].filter(Boolean).join(" "), open, close, indent: this.indent, lineWidth, mayJoin });
  }

  /** @param {object} value @param {string} kind */
  keysOf(value, kind) {
    const all = Array.isArray(value) || kind === "TypedArray" || kind === "String" ? native.namedKeys(value) : Reflect.ownKeys(value);
    // Asking about an export that is not ready would throw.
    if (kind === "Module") return all.filter((key) => typeof key === "string");
    return this.options.showHidden ? all : all.filter((key) => getOwnPropertyDescriptor(value, key)?.enumerable);
  }

  /**
   * @param {any} value
   * @param {string} kind
   * @param {string | null} type
   * @param {(usual: string, size?: string) => string} title
   * @param {(string | symbol)[]} keys
   * @param {number} level
   * @returns {Shape}
   */
  shape(value, kind, type, title, keys, level) {
    /** @type {(open: string) => Shape} */
    const list = (open) => ({ open, close: "]", isList: true, items: value.length > 0 ? () => this.elements(value, level) : undefined });
    /** @type {(size: number, all: Iterable<any>, show: (item: any) => string) => Shape} */
    const collection = (size, all, show) => ({ open: `${title(kind, `(${size})`)} {`, items: size > 0 ? () => this.limited([...all], show) : undefined });
    /** @type {(text: string) => Shape} */
    const labelled = (text) => ({ label: title(kind) === kind ? text : `${title(kind)} ${text}` });
    if (typeof value === "function") return { label: labelOfFunction(value, type) };
    if (Array.isArray(value)) return list(title("Array") === "Array" ? "[" : `${title("Array", `(${value.length})`)} [`);
    if (kind === "Error" || value instanceof Error) return { label: this.error(value, type, keys) };
    if (Object.hasOwn(boxes, kind)) return { label: `[${kind}${type === kind ? "" : ` (${type})`}: ${this.primitive(boxes[kind].prototype.valueOf.call(value))}]` };
    switch (kind) {
      case "Arguments": return { open: "[Arguments] {" };
      case "TypedArray": return list(`${title(kind, `(${value.length})`)} [`);
      case "Set": return collection(value.size, Set.prototype.values.call(value), (item) => this.nested(item, level));
      case "Map": return collection(value.size, Map.prototype.entries.call(value), ([key, item]) => `${this.nested(key, level)} => ${this.nested(item, level)}`);
      case "Iterator": {
        const [rest, again] = [0, 0].map(() => [...native.copyIterator(value)]);
        // Only pairs are made anew each time.
        const name = String(value[Symbol.toStringTag]).replace("Iterator", Object.is(rest[0], again[0]) ? "Iterator" : "Entries");
        return { open: `[${name}] {`, items: () => this.limited(rest, (item) => this.nested(item, level)) };
      }
      case "Date": return labelled(Number.isNaN(Date.prototype.getTime.call(value)) ? "Invalid Date" : Date.prototype.toISOString.call(value));
      case "RegExp": return labelled(RegExp.prototype.toString.call(value));
      default: return { open: title(kind) === "Object" ? "{" : `${title(kind)} {`, items: this.slots(value, kind, level) };
    }
  }

  /** @param {any} value @param {string} kind @param {number} level @returns {(() => string[]) | undefined} */
  slots(value, kind, level) {
    if (kind === "WeakMap" || kind === "WeakSet") return () => ["<items unknown>"];
    if (kind === "DataView") return () => ["byteLength", "byteOffset", "buffer"].map((key) => `[${key}]: ${this.nested(value[key], level)}`);
    if (kind === "Promise") {
      const [state, result] = native.promiseState(value);
      return () => [state === 0 ? "<pending>" : `${state === 2 ? "<rejected> " : ""}${this.nested(result, level)}`];
    }
    if (kind !== "ArrayBuffer") return undefined;
    const shown = Math.min(value.byteLength, this.options.maxArrayLength);
    const bytes = value.detached ? [] : Array.from(new Uint8Array(value, 0, shown), (byte) => byte.toString(16).padStart(2, "0"));
    const rest = shown < value.byteLength ? ` ... ${counted(value.byteLength - shown, "more byte")}` : "";
    return () => [value.detached ? "(detached)" : `[Uint8Contents]: <${bytes.join(" ")}${rest}>`, `[byteLength]: ${value.byteLength}`];
  }

  /** @param {any[]} all @param {(item: any) => string} show */
  limited(all, show) {
    const shown = all.slice(0, this.options.maxArrayLength).map(show);
    return shown.length < all.length ? [...shown, `... ${counted(all.length - shown.length, "more item")}`] : shown;
  }

  /** @param {any} list @param {number} level */
  elements(list, level) {
    const shown = [];
    let index = 0;
    /** @type {number[] | undefined} */
    let present;
    while (index < list.length && shown.length < this.options.maxArrayLength) {
      if (Object.hasOwn(list, index)) {
        shown.push(this.property(list, index++, level));
        continue;
      }
      present ??= Object.keys(list).map(Number);
      const start = index;
      index = present.find((next) => next > start) ?? list.length;
      shown.push(`<${counted(index - start, "empty item")}>`);
    }
    return index < list.length ? [...shown, `... ${counted(list.length - index, "more item")}`] : shown;
  }

  /** @param {any} error @param {string | null} type @param {(string | symbol)[]} keys Changed to those that the text does not already show. */
  error(error, type, keys) {
    let text = typeof error.stack === "string" && error.stack ? error.stack : Error.prototype.toString.call(error);
    for (const key of ["name", "message", "stack"]) {
      if (keys.includes(key) && text.includes(String(error[key]))) keys.splice(keys.indexOf(key), 1);
    }
    if ("cause" in error && !keys.includes("cause")) keys.push("cause");
    if (Array.isArray(error.errors) && !keys.includes("errors")) keys.push("errors");
    const name = String(error.name);
    if (type?.endsWith("Error") && text.startsWith(name) && !text.split(/[:\n]/, 1)[0].includes(type)) {
      text = (type.includes(name) ? type : `${type} [${name}]`) + text.slice(name.length);
    }
    if (!text.includes("\n    at ")) text = `[${text}]`;
    return text.replaceAll("\n", `\n${" ".repeat(this.indent)}`);
  }

  /** @param {object} owner @param {string | symbol} key */
  key(owner, key) {
    const text = typeof key === "symbol" ? key.toString() : key === "__proto__" ? "['__proto__']" : /^[a-zA-Z_]\w*$/.test(key) ? key : quote(key);
    return native.kindOf(owner) !== "Module" && getOwnPropertyDescriptor(owner, key)?.enumerable === false ? `[${text}]` : text;
  }

  /** @param {any} owner @param {PropertyKey} key @param {number} level */
  property(owner, key, level) {
    let found;
    try {
      found = getOwnPropertyDescriptor(owner, key) ?? { value: owner[key] };
    } catch (error) {
      if (error instanceof ReferenceError) return "<uninitialized>";
      throw error;
    }
    if (found.get) return found.set ? "[Getter/Setter]" : "[Getter]";
    return found.set ? "[Setter]" : this.nested(found.value, level);
  }
}

/**
 * @param {unknown} value
 * @param {Record<string, any> | boolean} [options] Or, in the older form, whether hidden properties are shown.
 * @param {number | null} [depth]
 * @returns {string}
 */
export function inspect(value, options, depth) {
  const given = typeof options === "object" && options ? options : { showHidden: options, depth };
  /** @type {any} */
  const chosen = { ...defaults };
  for (const key of Object.keys(defaults)) {
    if (given[key] !== undefined) chosen[key] = given[key] ?? Infinity;
  }
  if (chosen.compact === true) chosen.compact = Infinity;
  return new Inspector(chosen).show(value, 0);
}
inspect.custom = customInspect;

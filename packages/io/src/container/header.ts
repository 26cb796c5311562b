// Plain data to a MessagePack header and a list of typed arrays, and back.
import { decode, ExtData, encode } from "@msgpack/msgpack";
import { ARRAY_TYPES, Damage } from "./layout.js";
import { checkMessagePack } from "./message-pack.js";
import { mapChildren, type Section, TextList } from "./outline.js";
import { packTexts } from "./text-list.js";

const MAX_DEPTH = 64;
/** Lists of strings from this length go to sections, which keeps the header small. */
const LONG_LIST = 64;

/** MessagePack extension types. Each holds one index, as 4 little-endian bytes. */
const Reference = { section: 0, shared: 1, texts: 2, undefined: 3 } as const;

function reference(type: number, index: number): ExtData {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(index);
  return new ExtData(type, bytes);
}

export function typeCode(array: unknown): number {
  return ARRAY_TYPES.findIndex((Type) => array instanceof Type);
}

function isPlainObject(value: object): value is Record<string, unknown> {
  return [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function isTextList(value: object): value is string[] {
  if (!Array.isArray(value) || value.length < LONG_LIST) return false;
  return value.findIndex((item) => typeof item !== "string") < 0;
}

/** The objects and arrays that are reached more than once. */
function findRepeats(root: unknown): Set<object> {
  const seen = new Set<object>();
  const repeats = new Set<object>();
  const visit = (value: unknown): void => {
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
    if (seen.has(value)) return void repeats.add(value);
    seen.add(value);
    for (const child of Array.isArray(value) ? value : Object.values(value)) visit(child);
  };
  visit(root);
  return repeats;
}

export function encodeHeader(data: unknown): { header: Uint8Array; sections: ArrayBufferView[] } {
  const sections: ArrayBufferView[] = [];
  const shared: unknown[] = [];
  const repeats = findRepeats(data);
  const references = new Map<object, ExtData>();
  const remember = (value: object, type: number, index: number): ExtData => {
    const made = reference(type, index);
    references.set(value, made);
    return made;
  };
  const flatten = (value: unknown, depth: number): unknown => {
    if (value === undefined) return reference(Reference.undefined, 0);
    if (value === null || ["number", "string", "boolean"].includes(typeof value)) return value;
    const known = references.get(value);
    if (known) return known;
    if (typeCode(value) >= 0) {
      return remember(value, Reference.section, sections.push(value as ArrayBufferView) - 1);
    }
    if (!Array.isArray(value) && !isPlainObject(value)) {
      throw new TypeError(`Only plain data can be saved, but found a ${value.constructor?.name}.`);
    }
    if (depth >= MAX_DEPTH) {
      throw new TypeError(
        `Data that is circular or over ${MAX_DEPTH} levels deep cannot be saved.`,
      );
    }
    const flat = isTextList(value)
      ? reference(Reference.texts, sections.push(...packTexts(value)) - 2)
      : mapChildren(value, (child) => flatten(child, depth + 1));
    return repeats.has(value) ? remember(value, Reference.shared, shared.push(flat) - 1) : flat;
  };
  const root = flatten(data, 0);
  return { header: encode({ shared, root }), sections };
}

/** Gives the outline of the data. */
export function decodeHeader(header: Uint8Array, sections: readonly Section[]): unknown {
  const { shared, root } = parse(header);
  // An entry of `shared` can name only earlier ones, so the data has no cycles.
  const revived: unknown[] = [];
  const textLists = new Map<number, TextList>();
  const follow = ({ type, data }: ExtData): unknown => {
    const index = data.length === 4 ? Buffer.from(data as Uint8Array).readUInt32LE() : Infinity;
    if (type === Reference.undefined) return undefined;
    if (type === Reference.section && index < sections.length) return sections[index];
    if (type === Reference.shared && index < revived.length) return revived[index];
    if (type !== Reference.texts || !(index + 1 < sections.length)) {
      throw new Damage("its header refers to something that it lacks");
    }
    if (!textLists.has(index))
      textLists.set(index, new TextList(sections[index], sections[index + 1]));
    return textLists.get(index);
  };
  const revive = (value: unknown, depth: number): unknown => {
    if (value instanceof ExtData) return follow(value);
    if (typeof value !== "object" || value === null) return value;
    if (depth >= MAX_DEPTH) throw new Damage(`its header nests over ${MAX_DEPTH} levels deep`);
    if (!Array.isArray(value) && !isPlainObject(value)) throw new Damage("its header is malformed");
    return mapChildren(value, (child) => revive(child, depth + 1));
  };
  for (const entry of shared) revived.push(revive(entry, 0));
  return revive(root, 0);
}

function parse(header: Uint8Array): { shared: unknown[]; root: unknown } {
  try {
    checkMessagePack(header);
    const parsed = decode(header) as { shared?: unknown; root?: unknown };
    if (Array.isArray(parsed.shared) && "root" in parsed) {
      return { shared: parsed.shared, root: parsed.root };
    }
  } catch (cause) {
    throw new Damage("its header is malformed", { cause });
  }
  throw new Damage("its header is malformed");
}

/**
 * Outside ids, which come back unchanged in results. Numbers are used only when every id is a safe
 * integer whose text is its plain decimal form, so `String(ids[i])` is always the id as given.
 */
export type Ids = Float64Array | readonly string[];

/** Finds the position of an outside id. */
export interface IdIndex {
  /** -1 when there is no such id. */
  find(id: string | number): number;
  findAll(ids: Ids): Int32Array;
  /** The first two positions that hold one id. Lookups give the earlier. */
  duplicate?: [number, number];
}

type Lookup = Omit<IdIndex, "findAll">;

/** The number whose plain decimal form is `text`, or NaN. */
export function integerId(text: string): number {
  const value = Number(text);
  return Number.isSafeInteger(value) && String(value) === text ? value : Number.NaN;
}

/** Numbers where that loses nothing, as `Ids` asks. */
export function compactIds(texts: readonly string[]): Ids {
  return texts.some((text) => Number.isNaN(integerId(text)))
    ? texts
    : Float64Array.from(texts, Number);
}

/** Undoes what saving does to an id: `12.0`, `1,234`, accents stored as separate characters. */
export function plainId(text: string): string {
  const whole = /^(-?\d+|[1-9]\d{0,2}(?:[,\u00a0\u202f]\d{3})+)(?:\.0+)?$/.exec(text);
  return whole ? whole[1].replace(/[^\d-]/g, "") : text.normalize();
}

/** One `1.000` may be 1 or 1000, but among whole numbers and `1.234` it is a thousand. */
function withoutThousandsPoints(ids: Ids): Ids {
  if (ids instanceof Float64Array) return ids;
  const grouped =
    ids.every((id) => /^(0|[1-9]\d{0,2}(\.\d{3})*)$/.test(id)) &&
    ids.some((id) => /\.(?!000)/.test(id));
  return grouped ? ids.map((id) => id.replaceAll(".", "")) : ids;
}

function mix(bits: number): number {
  const mixed = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 1;
}

const hashNumber = (id: number): number => mix((id | 0) ^ mix((id / 2 ** 32) | 0));

function hashText(id: string): number {
  let hash = 0;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  return mix(hash);
}

// Open addressing in a typed array: a Map ends at 16.7 M entries and takes ten times the memory.
function hashTable<T>(ids: ArrayLike<T>, hash: (id: T) => number) {
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * ids.length + 2))).fill(-1);
  const mask = slots.length - 1;
  const slotOf = (id: T): number => {
    let slot = hash(id) & mask;
    while (slots[slot] >= 0 && ids[slots[slot]] !== id) slot = (slot + 1) & mask;
    return slot;
  };
  let duplicate: Lookup["duplicate"];
  for (let position = 0; position < ids.length; position++) {
    const slot = slotOf(ids[position]);
    if (slots[slot] < 0) slots[slot] = position;
    else duplicate ??= [slots[slot], position];
  }
  return { get: (id: T): number => slots[slotOf(id)], duplicate };
}

/** For ids that fill most of their range, as row numbers do. */
function directTable(ids: Float64Array, lowest: number, span: number) {
  const positions = new Int32Array(span).fill(-1);
  let duplicate: Lookup["duplicate"];
  for (let position = 0; position < ids.length; position++) {
    const slot = ids[position] - lowest;
    if (positions[slot] < 0) positions[slot] = position;
    else duplicate ??= [positions[slot], position];
  }
  return { get: (id: number): number => positions[id - lowest] ?? -1, duplicate };
}

function numberLookup(ids: Float64Array): Lookup {
  let lowest = ids[0];
  let highest = ids[0];
  for (let position = 1; position < ids.length; position++) {
    if (ids[position] < lowest) lowest = ids[position];
    if (ids[position] > highest) highest = ids[position];
  }
  const span = highest - lowest + 1;
  const { get, duplicate } =
    span <= 4 * ids.length ? directTable(ids, lowest, span) : hashTable(ids, hashNumber);
  return { find: (id) => get(typeof id === "number" ? id : integerId(plainId(id))), duplicate };
}

function textLookup(ids: readonly string[]): Lookup {
  const { get, duplicate } = hashTable(ids, hashText);
  let getPlain: typeof get | undefined;
  const find = (id: string | number): number => {
    const position = get(String(id));
    if (position >= 0) return position;
    getPlain ??= hashTable(ids.map(plainId), hashText).get;
    return getPlain(plainId(String(id)));
  };
  return { find, duplicate };
}

export function createIdIndex(ids: Ids): IdIndex {
  const { find, duplicate } = ids instanceof Float64Array ? numberLookup(ids) : textLookup(ids);
  const findAll = (given: Ids): Int32Array => {
    const wanted = ids instanceof Float64Array ? withoutThousandsPoints(given) : given;
    const positions = new Int32Array(wanted.length);
    for (let row = 0; row < wanted.length; row++) positions[row] = find(wanted[row]);
    return positions;
  };
  return { find, findAll, duplicate };
}

export function idsAt(ids: Ids, rows: Uint32Array): Ids {
  if (!(ids instanceof Float64Array)) return Array.from(rows, (row) => ids[row]);
  const picked = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = ids[rows[at]];
  return picked;
}

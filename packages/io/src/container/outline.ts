// The *outline* of a container is its data with a placeholder wherever a section is yet to be read.
import { ARRAY_TYPES, Damage, type SectionRow } from "./layout.js";
import { unpackTexts } from "./text-list.js";

/** Shared entries can nest deeper than any one of them may, but no writer's come near this. */
const MAX_DEPTH = 1024;

/** Stands for a typed array. */
export class Section {
  readonly Type: (typeof ARRAY_TYPES)[number];
  readonly length: number;

  constructor(readonly row: SectionRow) {
    this.Type = ARRAY_TYPES[row.type];
    this.length = row.byteLength / this.Type.BYTES_PER_ELEMENT;
  }
}

/** Stands for a long list of strings. */
export class TextList {
  constructor(
    readonly utf8: Section,
    readonly ends: Section,
  ) {}
}

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new Damage(`its header nests over ${MAX_DEPTH} levels deep`);
}

export function mapChildren(parent: object, convert: (child: unknown) => unknown): unknown {
  if (Array.isArray(parent)) return Array.from(parent, convert);
  return Object.fromEntries(Object.entries(parent).map(([key, child]) => [key, convert(child)]));
}

/** The sections under part of an outline, each once, in the order of the file. */
export function sectionsIn(part: unknown): Section[] {
  const seen = new Set<object>();
  const visit = (value: unknown, depth: number): void => {
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    checkDepth(depth);
    seen.add(value);
    if (value instanceof Section) return;
    for (const child of Object.values(value)) visit(child, depth + 1);
  };
  visit(part, 0);
  const sections = [...seen].filter((value) => value instanceof Section);
  return sections.sort((a, b) => a.row.offset - b.row.offset);
}

/**
 * The data that part of an outline stands for. `known` holds the arrays of its sections, and gathers
 * all that is made here, so that what was one object when it was saved is one again.
 */
export function resolve(part: unknown, known: WeakMap<object, unknown>, depth = 0): unknown {
  if (typeof part !== "object" || part === null) return part;
  if (known.has(part)) return known.get(part);
  checkDepth(depth);
  const data =
    part instanceof TextList
      ? unpackTexts(known.get(part.utf8), known.get(part.ends))
      : mapChildren(part, (child) => resolve(child, known, depth + 1));
  known.set(part, data);
  return data;
}

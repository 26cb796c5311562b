import { quoted } from "../base/phrases.js";
import {
  type GeometryBuilder,
  GeometryFault,
  LINE,
  MAX_NESTING,
  POINT,
  POLYGON,
} from "./geometries.js";

const TAG = /\s*(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\s*(?:ZM|Z|M)?\s*/iy;
const POSITION = /\s*([-+.\de]+)\s+([-+.\de]+)[^,()]*/iy;
const EMPTY = /\s*EMPTY/iy;
const [OPEN, COMMA, CLOSE, END] = [/\s*\(/y, /\s*,/y, /\s*\)/y, /\s*$/y];

export const isWkt = (text: string): boolean =>
  /^(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)[\sZM]*(\(|EMPTY)/i.test(text);

/** Adds the parts of a geometry in well-known text. Heights and measures are dropped. */
export function readWkt(text: string, builder: GeometryBuilder): void {
  let at = /^SRID=\d+;/i.exec(text)?.[0].length ?? 0;
  const accept = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const expect = (pattern: RegExp): RegExpExecArray => {
    const match = accept(pattern);
    if (match) return match;
    const found = at < text.length ? `at ${quoted(text.slice(at, at + 20))}` : "at its end";
    throw new GeometryFault(`the geometry is not valid WKT ${found}; export it again`);
  };
  const list = (item: (index: number) => void): void => {
    if (accept(EMPTY)) return;
    expect(OPEN);
    let index = 0;
    do item(index++);
    while (accept(COMMA));
    expect(CLOSE);
  };
  const position = (): void => {
    const [, x, y] = expect(POSITION);
    builder.point(Number(x), Number(y));
  };
  const part = (type: number, hole = false): void => {
    // The points of a MULTIPOINT may come without brackets of their own.
    const bare = type === POINT && accept(POSITION);
    if (bare) builder.point(Number(bare[1]), Number(bare[2]));
    else list(position);
    builder.endPart(type, hole);
  };
  const geometry = (depth: number): void => {
    if (depth > MAX_NESTING) {
      throw new GeometryFault(`collections nest more than ${MAX_NESTING} deep; flatten them`);
    }
    const [, multi, name] = expect(TAG);
    const body = {
      POINT: () => part(POINT),
      LINESTRING: () => part(LINE),
      POLYGON: () => list((ring) => part(POLYGON, ring > 0)),
    }[name.toUpperCase()];
    if (!body) list(() => geometry(depth + 1));
    else if (multi) list(body);
    else body();
  };
  geometry(0);
  expect(END);
}

import type { ByteBuffer } from "../files/byte-buffer.js";
import { MULTI, memberEnd, TYPE_NAMES, typeCode } from "./features.js";
import { type Geometries, POINT, POLYGON, ringArea } from "./geometries.js";

/** GeoJSON and WKT nest alike, and differ in their brackets. */
interface Notation {
  open: number;
  close: number;
  /** Whether a position has brackets and a comma of its own. */
  bracketed: boolean;
}

const [COMMA, SPACE] = [44, 32];
const JSON_NOTATION: Notation = { open: 91, close: 93, bracketed: true };
const WKT_NOTATION: Notation = { open: 40, close: 41, bracketed: false };

function writePart(out: ByteBuffer, shapes: Geometries, part: number, type: number, as: Notation) {
  const { firstPoint, hole, x, y } = shapes;
  const first = firstPoint[part];
  const end = firstPoint[part + 1];
  // GeoJSON wants outer rings anticlockwise and holes clockwise.
  const reversed = type === POLYGON && ringArea(x, y, first, end) < 0 !== (hole[part] === 1);
  const bracketed = as.bracketed && type !== POINT;
  out.byte(as.open);
  for (let step = 0; step < end - first; step++) {
    const point = reversed ? end - 1 - step : first + step;
    if (step > 0) out.byte(COMMA);
    if (bracketed) out.byte(as.open);
    out.exact(x[point]);
    out.byte(as.bracketed ? COMMA : SPACE);
    out.exact(y[point]);
    if (bracketed) out.byte(as.close);
  }
  out.byte(as.close);
}

function writeNested(out: ByteBuffer, shapes: Geometries, feature: number, as: Notation): void {
  const type = shapes.types[feature];
  const first = shapes.firstPart[feature];
  const end = shapes.firstPart[feature + 1];
  const multi = typeCode(shapes, feature) > MULTI;
  if (multi) out.byte(as.open);
  for (let part = first; part < end; ) {
    const next = memberEnd(shapes, part, end);
    if (part > first) out.byte(COMMA);
    if (type === POLYGON) out.byte(as.open);
    for (; part < next; part++) {
      if (shapes.hole[part]) out.byte(COMMA);
      writePart(out, shapes, part, type, as);
    }
    if (type === POLYGON) out.byte(as.close);
  }
  if (multi) out.byte(as.close);
}

const JSON_OPENINGS = TYPE_NAMES.map((name) => `{"type":"${name}","coordinates":`);
const WKT_OPENINGS = TYPE_NAMES.map((name) => `"${name.toUpperCase()} `);

export function writeJsonGeometry(out: ByteBuffer, shapes: Geometries, feature: number): void {
  const code = typeCode(shapes, feature);
  out.text(code ? JSON_OPENINGS[code] : "null");
  if (!code) return;
  writeNested(out, shapes, feature, JSON_NOTATION);
  out.text("}");
}

/** In quotes, as a CSV cell. */
export function writeWktCell(out: ByteBuffer, shapes: Geometries, feature: number): void {
  const code = typeCode(shapes, feature);
  if (!code) return;
  out.text(WKT_OPENINGS[code]);
  writeNested(out, shapes, feature, WKT_NOTATION);
  out.text('"');
}

import type { ByteBuffer } from "../files/byte-buffer.js";
import { MULTI, memberEnd, typeCode } from "./features.js";
import { type Geometries, POINT, POLYGON } from "./geometries.js";

const LITTLE_ENDIAN = 1;

/** Writes a feature that has a geometry. `layerCode` promotes a single shape to the layer's type. */
export function writeWkb(out: ByteBuffer, shapes: Geometries, feature: number, layerCode: number) {
  const { firstPart, firstPoint, hole, x, y } = shapes;
  const type = shapes.types[feature];
  const end = firstPart[feature + 1];
  let part = firstPart[feature];
  if ((layerCode || typeCode(shapes, feature)) > MULTI) {
    out.byte(LITTLE_ENDIAN);
    out.uint32(type + MULTI);
    out.uint32(hole.subarray(part, end).reduce((members, isHole) => members + 1 - isHole, 0));
  }
  while (part < end) {
    const next = memberEnd(shapes, part, end);
    out.byte(LITTLE_ENDIAN);
    out.uint32(type);
    if (type === POLYGON) out.uint32(next - part);
    for (; part < next; part++) {
      if (type !== POINT) out.uint32(firstPoint[part + 1] - firstPoint[part]);
      for (let point = firstPoint[part]; point < firstPoint[part + 1]; point++) {
        out.float64(x[point]);
        out.float64(y[point]);
      }
    }
  }
}

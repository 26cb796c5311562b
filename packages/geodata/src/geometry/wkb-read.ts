import {
  type GeometryBuilder,
  GeometryFault,
  LINE,
  MAX_NESTING,
  POINT,
  POLYGON,
} from "./geometries.js";

// PostGIS marks these in the high bits of the type; ISO adds 1000, 2000 or 3000 to it.
const HAS_Z = 0x80000000;
const HAS_M = 0x40000000;
const HAS_SRID = 0x20000000;
const COLLECTION = 7;
const [MULTI_CURVE, MULTI_SURFACE] = [11, 12];

/** Adds the parts of a geometry in well-known binary. Heights and measures are dropped. */
export function readWkb(bytes: Uint8Array, builder: GeometryBuilder): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  let little = true;
  // Every count is checked against the bytes that are left, so work is bounded by the input's size.
  const advance = (size: number): number => {
    if (at + size > bytes.length)
      throw new GeometryFault("its geometry is cut short; export it again");
    at += size;
    return at - size;
  };
  const uint32 = (): number => view.getUint32(advance(4), little);
  const part = (count: number, stride: number, type: number, hole = false): void => {
    for (let point = advance(count * stride); point < at; point += stride) {
      const [x, y] = [view.getFloat64(point, little), view.getFloat64(point + 8, little)];
      const isEmpty = type === POINT && Number.isNaN(x) && Number.isNaN(y);
      if (!isEmpty) builder.point(x, y);
    }
    builder.endPart(type, hole);
  };
  const geometry = (depth: number): void => {
    if (depth > MAX_NESTING) {
      throw new GeometryFault(`collections nest more than ${MAX_NESTING} deep; flatten them`);
    }
    const order = bytes[advance(1)];
    little = order === 1;
    const flags = uint32();
    const code = flags & 0x1fffffff;
    if (order > 1 || code >= 4000)
      throw new GeometryFault("its geometry is not WKB; export it again");
    if (flags & HAS_SRID) advance(4);
    const extras =
      (flags & HAS_Z ? 1 : 0) + (flags & HAS_M ? 1 : 0) + Math.ceil(Math.floor(code / 1000) / 2);
    const stride = 8 * (2 + extras);
    const type = code % 1000;
    if (type === POINT) part(1, stride, POINT);
    else if (type === LINE) part(uint32(), stride, LINE);
    else if (type === POLYGON) {
      for (let ring = 0, rings = uint32(); ring < rings; ring++)
        part(uint32(), stride, POLYGON, ring > 0);
    } else if (
      (type > POLYGON && type <= COLLECTION) ||
      type === MULTI_CURVE ||
      type === MULTI_SURFACE
    ) {
      for (let members = uint32(); members > 0; members--) geometry(depth + 1);
    } else throw unsupportedType(type);
  };
  geometry(0);
  if (at < bytes.length)
    throw new GeometryFault("its geometry has bytes left over; export it again");
}

export const unsupportedType = (type: number): GeometryFault =>
  new GeometryFault(
    `its geometry is of type ${type}, not points, straight lines or polygons; convert it, as with ogr2ogr -nlt CONVERT_TO_LINEAR`,
  );

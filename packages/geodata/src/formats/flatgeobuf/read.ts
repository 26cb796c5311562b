import { InputError } from "@hierx/graph";
import {
  type GeometryBuilder,
  GeometryFault,
  LINE,
  MAX_NESTING,
  POINT,
  POLYGON,
} from "../../geometry/geometries.js";
import { collectGeometries, fieldTable, type StoredLayer } from "../../geometry/stored-layer.js";
import { unsupportedType } from "../../geometry/wkb-read.js";
import { MAX_COLUMNS } from "../../tables/header.js";
import {
  COLUMN,
  COLUMN_TYPE,
  CRS,
  FEATURE,
  GEOMETRY,
  HEADER,
  INDEX_NODE_BYTES,
  levelSizes,
  MAGIC,
  NODE_SIZE,
} from "./schema.js";

const [MULTI_POINT, MULTI_LINE, MULTI_POLYGON, COLLECTION] = [4, 5, 6, 7];

/** The size and reader of each fixed-size column type, by its code. */
const SCALARS: [number, (bytes: Buffer, at: number) => number | bigint][] = [
  [1, (bytes, at) => bytes.readInt8(at)],
  [1, (bytes, at) => bytes.readUInt8(at)],
  [1, (bytes, at) => bytes.readUInt8(at)],
  [2, (bytes, at) => bytes.readInt16LE(at)],
  [2, (bytes, at) => bytes.readUInt16LE(at)],
  [4, (bytes, at) => bytes.readInt32LE(at)],
  [4, (bytes, at) => bytes.readUInt32LE(at)],
  [8, (bytes, at) => bytes.readBigInt64LE(at)],
  [8, (bytes, at) => bytes.readBigUInt64LE(at)],
  [4, (bytes, at) => bytes.readFloatLE(at)],
  [8, (bytes, at) => bytes.readDoubleLE(at)],
];

/** One FlatBuffers message. Anything out of its bounds is a `RangeError`. */
class Message {
  readonly bytes: Buffer;
  readonly root: number;
  /** Vectors may not add up to more than the message, or shared ones could multiply without end. */
  private unread: number;

  constructor(file: Buffer, start: number) {
    const size = file.readUInt32LE(start);
    if (start + 4 + size > file.length) throw new RangeError("The message is cut short.");
    this.bytes = file.subarray(start + 4, start + 4 + size);
    this.root = this.bytes.readUInt32LE(0);
    this.unread = size;
  }

  /** Where a table holds a field; 0 if it does not. */
  field(table: number, slot: number): number {
    const layout = table - this.bytes.readInt32LE(table);
    const entry = 4 + 2 * slot;
    const offset =
      entry < this.bytes.readUInt16LE(layout) && this.bytes.readUInt16LE(layout + entry);
    return offset ? table + offset : 0;
  }

  number(table: number, slot: number, size: number, otherwise = 0): number {
    const at = this.field(table, slot);
    return at ? this.bytes.readUIntLE(at, size) : otherwise;
  }

  child(table: number, slot: number): number {
    const at = this.field(table, slot);
    return at && at + this.bytes.readUInt32LE(at);
  }

  vector(table: number, slot: number, itemSize: number): Buffer {
    const at = this.child(table, slot);
    const size = at && itemSize * this.bytes.readUInt32LE(at);
    this.unread -= size;
    if (this.unread < 0 || at + 4 + size > this.bytes.length) throw new RangeError("Too long.");
    return this.bytes.subarray(at + 4, at + 4 + size);
  }

  tables(table: number, slot: number): number[] {
    const offsets = this.vector(table, slot, 4);
    const first = offsets.byteOffset - this.bytes.byteOffset;
    return Array.from(
      { length: offsets.length / 4 },
      (_, at) => first + 4 * at + offsets.readUInt32LE(4 * at),
    );
  }
}

function addGeometry(
  builder: GeometryBuilder,
  message: Message,
  table: number,
  known: number,
  depth: number,
) {
  if (depth > MAX_NESTING) {
    throw new GeometryFault(`collections nest more than ${MAX_NESTING} deep; flatten them`);
  }
  const type = known || message.number(table, GEOMETRY.type, 1);
  if (type === 0 || type > COLLECTION) throw unsupportedType(type);
  if (type >= MULTI_POLYGON) {
    for (const part of message.tables(table, GEOMETRY.parts)) {
      addGeometry(builder, message, part, type === MULTI_POLYGON ? POLYGON : 0, depth + 1);
    }
    return;
  }
  const [xy, ends] = [
    message.vector(table, GEOMETRY.xy, 8),
    message.vector(table, GEOMETRY.ends, 4),
  ];
  const kind = type === MULTI_POINT ? POINT : type === MULTI_LINE ? LINE : type;
  for (let part = 0, point = 0; 16 * point < xy.length; part++) {
    const end =
      kind === POINT ? point + 1 : ends.length > 0 ? ends.readUInt32LE(4 * part) : xy.length / 16;
    for (; point < end; point++)
      builder.point(xy.readDoubleLE(16 * point), xy.readDoubleLE(16 * point + 8));
    builder.endPart(kind, kind === POLYGON && part > 0);
  }
}

function readProperties(
  bytes: Buffer,
  columns: { type: number; values: unknown[] }[],
  row: number,
) {
  for (let at = 0; at + 2 < bytes.length; ) {
    const column = columns[bytes.readUInt16LE(at)];
    if (!column) throw new RangeError("There is no such column.");
    const scalar = SCALARS[column.type];
    const start = at + (scalar ? 2 : 6);
    at = start + (scalar ? scalar[0] : bytes.readUInt32LE(at + 2));
    if (at > bytes.length) throw new RangeError("The value is cut short.");
    if (scalar) column.values[row] = scalar[1](bytes, start);
    else if (column.type !== COLUMN_TYPE.binary)
      column.values[row] = bytes.toString("utf8", start, at);
  }
}

function statedCrs(header: Message): Pick<StoredLayer, "crs" | "spelledCrs"> {
  const crs = header.child(header.root, HEADER.crs);
  if (!crs) return {};
  const [org, wkt] = [CRS.org, CRS.wkt].map((slot) => header.vector(crs, slot, 1).toString());
  const code = header.number(crs, CRS.code, 4);
  const isCoded = code && (/^(epsg)?$/i.test(org) || !wkt);
  return { crs: isCoded ? `${org || "EPSG"}:${code}` : wkt || undefined, spelledCrs: wkt };
}

function parse(file: Buffer, source: string): StoredLayer {
  const header = new Message(file, MAGIC.length);
  const { root } = header;
  const columns = header.tables(root, HEADER.columns).map((column) => ({
    name: header.vector(column, COLUMN.name, 1).toString(),
    type: header.number(column, COLUMN.type, 1),
    values: [] as unknown[],
  }));
  const stated = header.number(root, HEADER.count, 6);
  const nodeSize = header.number(root, HEADER.nodeSize, 2, NODE_SIZE);
  if (nodeSize === 1 || columns.length > MAX_COLUMNS) throw new RangeError("The header is absurd.");
  const indexNodes = nodeSize && stated ? levelSizes(stated, nodeSize).reduce((a, b) => a + b) : 0;
  const starts: number[] = [];
  let at = MAGIC.length + 4 + header.bytes.length + indexNodes * INDEX_NODE_BYTES;
  for (; at < file.length; at += 4 + file.readUInt32LE(at)) starts.push(at);
  if (at > file.length || (stated && stated !== starts.length)) throw new RangeError("Cut short.");

  const type = header.number(root, HEADER.type, 1);
  const table = fieldTable(
    source,
    starts.length,
    new Map(columns.map(({ name, values }) => [name, values])),
  );
  const geometries = collectGeometries(starts.length, table.where, (builder, row) => {
    const feature = new Message(file, starts[row]);
    if (feature.tables(feature.root, FEATURE.columns).length > 0) {
      throw new GeometryFault(
        "it has columns of its own; export the layer with one set of columns",
      );
    }
    readProperties(feature.vector(feature.root, FEATURE.properties, 1), columns, row);
    const geometry = feature.child(feature.root, FEATURE.geometry);
    if (geometry) addGeometry(builder, feature, geometry, type, 0);
  });
  return { table, geometries, ...statedCrs(header) };
}

export function parseFlatGeobuf(file: Buffer, source: string): StoredLayer {
  if (file[3] !== MAGIC.charCodeAt(3)) {
    throw new InputError(`${source} is FlatGeobuf of version ${file[3]}; export it as version 3.`);
  }
  try {
    return parse(file, source);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`${source} is truncated or damaged; download or export it again.`);
  }
}

// Exact integers and decimals. The Parquet library rounds a DECIMAL to a float before it scales it,
// and drops the 33rd bit with which DuckDB starts the differences of a 32-bit column.
import type { FileMetaData, SchemaElement } from "hyparquet";

type Exact = (stored: unknown) => bigint | number;

function integerOf(stored: unknown, bits: number): bigint {
  if (!(stored instanceof Uint8Array))
    return BigInt.asIntN(bits, BigInt(stored as number | bigint));
  return BigInt.asIntN(8 * stored.length, BigInt(`0x0${Buffer.from(stored).toString("hex")}`));
}

function exactReader({
  type,
  converted_type: old,
  logical_type: logical,
  scale = 0,
}: SchemaElement): Exact | undefined {
  const bits = type === "INT32" ? 32 : 64;
  if (old === "DECIMAL" || logical?.type === "DECIMAL") {
    const digits = logical?.type === "DECIMAL" ? logical.scale : scale;
    const unit = 10n ** BigInt(Math.min(Math.max(digits, 0), 400));
    return (stored) => {
      const unscaled = integerOf(stored, bits);
      return unscaled % unit === 0n ? unscaled / unit : Number(`${unscaled}e-${digits}`);
    };
  }
  const isInteger = logical ? logical.type === "INTEGER" : !old || /^U?INT_/.test(old);
  if (!isInteger || (type !== "INT32" && type !== "INT64")) return undefined;
  const isUnsigned = logical?.type === "INTEGER" ? !logical.isSigned : old?.startsWith("U");
  if (type === "INT64")
    return isUnsigned ? (stored) => BigInt.asUintN(64, stored as bigint) : undefined;
  return (stored) => {
    const value = typeof stored === "number" ? stored : Number(integerOf(stored, bits));
    return isUnsigned ? value >>> 0 : value;
  };
}

/**
 * Edits the metadata so that the library hands over these columns as they are stored, and returns
 * what makes their values exact.
 */
export function takeOverIntegers(
  metadata: FileMetaData,
  columns: SchemaElement[],
): Map<string, Exact> {
  const readers = new Map<string, Exact>();
  for (const element of columns) {
    const reader = exactReader(element);
    if (!reader) continue;
    readers.set(element.name, reader);
    element.converted_type = element.logical_type = undefined;
  }
  for (const { meta_data: chunk } of metadata.row_groups.flatMap((group) => group.columns)) {
    if (chunk?.type !== "INT32" || !readers.has(chunk.path_in_schema.join("."))) continue;
    // Differences are stored alike at either width; the other encodings named here are of nulls.
    const own = chunk.encodings.filter(
      (encoding) => encoding !== "RLE" && encoding !== "BIT_PACKED",
    );
    if (own.join() === "DELTA_BINARY_PACKED") chunk.type = "INT64";
  }
  return readers;
}

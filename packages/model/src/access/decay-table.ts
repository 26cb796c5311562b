import { readTable } from "@hierx/io";

/** The file of `table:file=`: a cost and a weight in each row. */
export async function readDecayTable(
  file: string,
): Promise<{ costs: Float64Array; weights: Float64Array }> {
  const table = await readTable(file);
  // No synonym carries another unit, such as minutes, which would be misread as the network's.
  return {
    costs: table.numbers(table.require(["cost", "c"]), { min: 0 }),
    weights: table.numbers(table.require(["weight", "w", "f"]), { min: 0 }),
  };
}

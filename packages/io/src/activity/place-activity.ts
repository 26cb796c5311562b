import { basename } from "node:path";
import { counted, listed, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { BuildingUse } from "../buildings/tags.js";
import type { Network } from "../network/network.js";
import { gathered } from "../snap/snapper.js";
import { numbersWhere } from "../snap/targets.js";
import type { ActivityColumn, ActivityOptions, PlacedActivity, PlacedColumn } from "./options.js";
import { type Placement, placeRows, readSource } from "./placement.js";
import { describeAreas, describeReasons, formatAmount, reasonFor } from "./report.js";
import { ROW_COUNT, type Source } from "./source.js";

// In order, so that employed residents are at home and the workplace population is at work.
const USE_WORDS: [RegExp, BuildingUse][] = [
  [/resid|household|dwelling|unemploy/i, "home"],
  [/job|employ|workplace|workday|worker|\bwp\d{3}|\bwd\d{3}/i, "work"],
  [/(^|[^a-z])pop|population|people|person|inhabit|\bts0\d\d|\buv\d{3}/i, "home"],
  // The German and Eurostat grids, and the tables of the US Census, which count people at home.
  [
    /einwohner|bevölkerung|haushalt|^tot p\b|^([bcsph]|dp)\d{1,5}[a-z]? (c\d\d )?\d{3,4}[en]$/i,
    "home",
  ],
];

/** From the column's name, or where that is only `Count`, from the file's. */
function guessUse(column: string, file: string): BuildingUse {
  for (const text of [column, basename(file)]) {
    const found = USE_WORDS.find(([words]) => words.test(text.replaceAll("_", " ")));
    if (found) return found[1];
    if (!/^(count|total|value|observation|all)\b/i.test(column.trim())) break;
  }
  return "any";
}

/** A column as counts by row. A mean is the ratio of two of them. */
interface Counts {
  name: string;
  use: BuildingUse;
  counts: Float64Array;
  products?: Float64Array;
}

function readColumn(source: Source, { name, meanBy, use: given }: ActivityColumn): Counts {
  const use = given ?? source.use ?? guessUse(meanBy ?? name, source.name);
  if (!["home", "work", "any"].includes(use)) {
    throw new InputError(`The use of ${quoted(name)} must be home, work or any, but got "${use}".`);
  }
  if (meanBy === undefined) return { name, use, counts: source.numbers(name, "count") };
  const rates = source.numbers(name, "rate");
  const counts = source
    .numbers(meanBy, "count")
    .map((count, row) => (Number.isNaN(rates[row]) ? 0 : count));
  return { name, use, counts, products: counts.map((count, row) => count * rates[row] || 0) };
}

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** Takes the rows of other areas out of a column, and says how much that was. */
function leaveOutElsewhere(
  { name: file, elsewhere }: Source,
  { name, counts, products }: Counts,
): string[] {
  if (!elsewhere) return [];
  let [rows, amount] = [0, 0];
  for (let row = 0; row < counts.length; row++) {
    if (!elsewhere[row]) continue;
    rows++;
    amount += counts[row];
    counts[row] = 0;
  }
  if (products) return [];
  return [
    `${file} covers more than the areas: ${quoted(name, 120)} is ${formatAmount(total(counts))} in them, and the ${formatAmount(amount)} in ${counted(rows, "row")} for other areas is left out.`,
  ];
}

function sumAtNodes(
  { network, row, snapped }: Placement,
  shares: Float64Array,
  counts: Float64Array,
): Float64Array {
  const { from, to, fraction } = snapped;
  const values = new Float64Array(network.nodeCount);
  for (let site = 0; site < row.length; site++) {
    if (from[site] < 0) continue;
    const amount = counts[row[site]] * shares[site];
    values[from[site]] += amount * (1 - fraction[site]);
    values[to[site]] += amount * fraction[site];
  }
  return values;
}

/** What each row has that reached no node. */
function missingByRow(
  { row, snapped }: Placement,
  shares: Float64Array,
  counts: Float64Array,
): Float64Array {
  const left = new Float64Array(counts.length).fill(1);
  for (let site = 0; site < row.length; site++)
    if (snapped.from[site] >= 0) left[row[site]] -= shares[site];
  // Shares that should sum to 1 miss it by rounding.
  return left.map((share, at) => (share > 1e-9 ? share * counts[at] : 0));
}

const CROWDED_SQUARE_METRES = 5;

/** Where the map has few of an area's buildings, those few get everybody. */
function crowding(
  source: Source,
  { floorArea }: Placement,
  { name, counts }: Counts,
  use: number,
): string[] {
  const crowded = [...(floorArea ?? [])]
    .filter(([row, floors]) => floors[use] < CROWDED_SQUARE_METRES * counts[row])
    .map(([row]) => source.label(row));
  if (crowded.length === 0) return [];
  return [
    `${source.name}: the mapped buildings of ${counted(crowded.length, "area")} (${listed(crowded, 2)}) have under ${CROWDED_SQUARE_METRES} m² for each of ${quoted(name, 120)}, so many are likely missing; sharing along streets, without buildings, may suit better.`,
  ];
}

/** Puts the columns of a file on the network's nodes. What cannot be placed is totalled and listed. */
export async function placeActivity(
  network: Network,
  options: ActivityOptions,
): Promise<PlacedActivity> {
  const { columns: named = [] } = options;
  const isNamed = (column: string | ActivityColumn): boolean =>
    typeof (typeof column === "string" ? column : column?.name) === "string";
  if (!Array.isArray(named) || !named.every(isNamed)) {
    throw new InputError('`columns` must be a list of names, as in ["population"].');
  }
  const source = await readSource(network, { ...options, nearOnly: true });
  if (named.length === 0) source.checkUncounted();
  const wanted = (named.length > 0 ? named : [ROW_COUNT]).map((column) =>
    readColumn(source, typeof column === "string" ? { name: column } : column),
  );
  const leftOut = wanted.flatMap((column) => leaveOutElsewhere(source, column));
  const uses = [...new Set(wanted.map(({ use }) => use))];
  const skip = (row: number): boolean => wanted.every(({ counts }) => counts[row] === 0);
  const placement = await placeRows(network, source, { ...options, uses, skip });

  const missing = wanted.map(({ use, counts }) =>
    missingByRow(placement, placement.shares[uses.indexOf(use)], counts),
  );
  const columns = wanted.map(({ name, use, counts, products }, at): PlacedColumn => {
    const shares = placement.shares[uses.indexOf(use)];
    const sums = sumAtNodes(placement, shares, counts);
    const values = products
      ? sumAtNodes(placement, shares, products).map((sum, node) => sum / sums[node] || 0)
      : sums;
    const [input, unplaced] = [total(counts), total(missing[at])];
    return { name, values, input, assigned: input - unplaced, unplaced };
  });
  const rows = numbersWhere(source.rowCount, (row) => missing.some((amounts) => amounts[row] > 0));
  const unplaced = {
    ids: Array.from(rows, source.label),
    reasons: Array.from(rows, (row) => reasonFor(placement.fates[row], placement)),
    columns: wanted.map(({ name }, at) => ({ name, values: gathered(missing[at], rows) })),
  };

  if (rows.length > 0 && !placement.snapped.from.some((node) => node >= 0)) {
    throw new InputError(
      `Nothing in ${source.name} can be placed: ${describeReasons(unplaced)}; check the file.`,
    );
  }

  const warnings = [
    ...source.warnings(),
    ...leftOut,
    ...placement.warnings,
    ...describeAreas(source.name, placement),
  ];
  columns.forEach(({ name, input, unplaced: lost }, at) => {
    const subject = `${source.name}: ${quoted(name, 120)}`;
    const { use, products } = wanted[at];
    if (input === 0) warnings.push(`${subject} is 0 in every row.`);
    if (use !== "any" && !products)
      warnings.push(...crowding(source, placement, wanted[at], uses.indexOf(use)));
    if (lost === 0) return;
    const share = `${formatAmount(lost)} of ${formatAmount(input)} (${formatAmount((100 * lost) / input)}%)`;
    warnings.push(
      `${subject} has ${share} not placed: ${describeReasons(unplaced, unplaced.columns[at].values)}.`,
    );
  });
  return { network: placement.network, columns, unplaced, warnings };
}

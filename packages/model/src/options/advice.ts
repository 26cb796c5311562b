// What to tell someone who gave an option that a call does not have.
import type { Table } from "./kinds.js";
import { ACTIVITY, ORIGINS, OTHER_NAMES, TABLES } from "./tables.js";

const plain = (name: string): string => name.toLowerCase().replace(/[_-]/g, "");

/** Letters to add, drop, replace or swap with a neighbour. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swapped = isSwap ? rows[i - 2][j - 2] + 1 : Infinity;
      row.push(Math.min(replaced, swapped, rows[i - 1][j] + 1, row[j - 1] + 1));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

function nearest(name: string, table: Table, edits: number): string | undefined {
  const distances = Object.keys(table).map((known) => ({
    known,
    distance: editDistance(plain(name), plain(known)),
  }));
  // Two edits make any short name of any other.
  const limit = Math.min(edits, Math.floor(name.length / 3));
  return distances
    .filter(({ distance }) => distance <= limit)
    .sort((a, b) => a.distance - b.distance)[0]?.known;
}

function adviceWithin(name: string, table: Table, edits: number): string | undefined {
  const own = nearest(name, table, edits);
  if (own) return `use \`${own}\``;
  for (const [option, inner] of [
    ["activity", ACTIVITY],
    ["origins", ORIGINS],
  ] as const) {
    const found = option in table && nearest(name, inner, edits);
    if (found) return `use \`${option}.${found}\``;
  }
  return undefined;
}

function adviceElsewhere(name: string, table: Table, edits: number): string | undefined {
  for (const [call, other] of Object.entries(TABLES)) {
    const found = other !== table && nearest(name, other, edits);
    if (found) return `give ${found === name ? "it" : `\`${found}\``} to \`${call}\``;
  }
  return undefined;
}

/** The end of a sentence. A slip of one letter is likelier than the wrong call, and that than two. */
export function adviceFor(name: string, table: Table): string {
  const meant = Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : undefined;
  const [meantName] = meant?.split(":") ?? [];
  const home = meantName && Object.entries(TABLES).find(([, other]) => meantName in other)?.[0];
  if (meantName in table) return `use \`${meant}\``;
  return (
    adviceWithin(name, table, 1) ??
    adviceElsewhere(name, table, 0) ??
    (home ? `give \`${meant}\` to \`${home}\`` : undefined) ??
    adviceWithin(name, table, 2) ??
    adviceElsewhere(name, table, 1) ??
    `its options are ${Object.keys(table).sort().join(", ")}`
  );
}

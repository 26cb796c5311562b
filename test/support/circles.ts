import { dirname, relative, resolve, sep } from "node:path";

/**
 * The circles of imports under a folder. An import counts between the two entries, files or
 * folders, at which the paths of importer and imported part; imports of types count too. Each
 * circle comes with one import for every step that it has.
 */
export function findCircles(folder, imports) {
  const partsOf = (path) =>
    relative(folder, path)
      .replace(/\.[jt]s$/, "")
      .split(sep);
  const steps = new Map();
  for (const { file, specifier } of imports) {
    if (!specifier.startsWith(".")) continue;
    const ends = [partsOf(file), partsOf(resolve(dirname(file), specifier))];
    const entryAt = (parts, depth) =>
      parts.slice(0, depth + 1).join("/") + (depth + 1 < parts.length ? "/" : "");
    const depth = ends[0].findIndex((_, at) => entryAt(ends[0], at) !== entryAt(ends[1], at));
    if (depth < 0) continue;
    const [from, to] = ends.map((parts) => entryAt(parts, depth));
    if (!steps.has(from)) steps.set(from, new Map());
    steps.get(from).set(to, ends.map((parts) => parts.join("/")).join(" -> "));
  }

  const reached = new Map();
  for (const [start, next] of steps) {
    // A Set's iterator also visits what is added on the way.
    const seen = new Set(next.keys());
    for (const entry of seen) for (const to of steps.get(entry)?.keys() ?? []) seen.add(to);
    reached.set(start, seen);
  }
  const circles = new Map();
  for (const [start, seen] of reached) {
    const members = [...seen].filter((entry) => reached.get(entry)?.has(start)).sort();
    const by = members.flatMap((from) => members.flatMap((to) => steps.get(from).get(to) ?? []));
    if (members.length > 0) circles.set(members[0], { members, by });
  }
  return [...circles.values()];
}

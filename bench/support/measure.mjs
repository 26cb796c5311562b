export async function timed(work) {
  const start = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

/** The median of several runs, after two to warm up. */
export async function warmSeconds(work, runs = 7) {
  const seconds = [];
  for (let run = -2; run < runs; run++) seconds.push((await timed(work)).seconds);
  return seconds.slice(2).sort((a, b) => a - b)[runs >> 1];
}

export const percent = (share) => `${Number((100 * share).toPrecision(2))}%`;

export const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function printHeader(...names) {
  printRow(...names);
  console.log(`${"|---".repeat(names.length)}|`);
}

export function errorAt(origins, field, exact) {
  const sum = (term) => origins.reduce((total, node) => total + term(node), 0);
  const relative = origins
    .filter((node) => exact[node] > 0)
    .map((node) => Math.abs(field[node] / exact[node] - 1));
  return {
    rmse: Math.sqrt(
      sum((node) => (field[node] - exact[node]) ** 2) / sum((node) => exact[node] ** 2),
    ),
    bias: sum((node) => field[node]) / sum((node) => exact[node]) - 1,
    p95: relative.sort((a, b) => a - b)[Math.floor(0.95 * relative.length)],
  };
}

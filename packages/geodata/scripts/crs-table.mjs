// Remakes src/crs/systems.json from the EPSG and Esri definitions that an installed GDAL has:
//   python3 scripts/crs-candidates.py | node scripts/crs-table.mjs
// It needs the package built. A system is kept only if its projection lands within a metre of GDAL's.
import { writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { datumKey, projectorFor } from "../dist/internal.js";

const TOLERANCE_METRES = 1;

const candidates = await json(process.stdin);
const [templates, shifts] = [[], [""]];
const numberOf = (list, item) => (list.includes(item) ? list.indexOf(item) : list.push(item) - 1);
const shiftsOf = (base) => numberOf(shifts, (candidates.shifts[base] ?? []).join(";"));

async function agrees(definition, probes) {
  const projector = probes.length > 0 && (await projectorFor(definition).catch(() => undefined));
  return (
    projector &&
    probes.every(([lon, lat, x, y]) => {
      const found = projector.inverse(x, y);
      const east = (((found[0] - lon + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180);
      return 111_320 * Math.hypot(east, found[1] - lat) < TOLERANCE_METRES;
    })
  );
}

const systems = {};
for (const { key, base, definition, probes } of candidates.systems) {
  if (!(await agrees(definition, probes))) continue;
  const values = [];
  const template = definition.replace(
    /(?<==)-?[\d.]+(?= |$)/g,
    (value) => values.push(value) && "?",
  );
  systems[key.replace("EPSG:", "")] = [
    numberOf(templates, template),
    shiftsOf(base),
    ...values,
  ].join(" ");
}
console.log(`Kept ${Object.keys(systems).length} of ${candidates.systems.length} systems.`);
// Heights play no part, so a compound system is its horizontal half.
for (const [code, horizontal] of candidates.compounds) systems[code] = systems[horizontal];

const datums = Object.fromEntries(
  candidates.datums
    .map(([name, base]) => [datumKey(name), shiftsOf(base)])
    .filter(([, number]) => number > 0),
);
const source = `Derived from the EPSG Geodetic Parameter Dataset ${candidates.epsg} (IOGP) and Esri's definitions, by way of PROJ ${candidates.proj}.`;
const table = { source, templates, shifts, datums, systems };
await writeFile(
  new URL("../src/crs/systems.json", import.meta.url),
  `${JSON.stringify(table, null, 2)}\n`,
);

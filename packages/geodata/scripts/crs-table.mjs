// Remakes src/crs/systems.json from the EPSG and Esri definitions that an installed GDAL has:
//   python3 scripts/crs-candidates.py | node scripts/crs-table.mjs
// A system is kept only if proj4js, given its definition, lands within a metre of GDAL.
import { writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import proj4 from "proj4";

const CODE_TOLERANCE = 1;
// A .prj file gets its datum's general shift, where a code gets the one for its own area.
const PRJ_TOLERANCE = 10;

const candidates = await json(process.stdin);
const [templates, shifts] = [[], [""]];
const numberOf = (list, item) => (list.includes(item) ? list.indexOf(item) : list.push(item) - 1);
const datumKey = (name) => name.toLowerCase().replace(/^d_|[^a-z\d+]/g, "");

function agrees(definition, probes, metres) {
  try {
    const { forward } = proj4(definition, "EPSG:4326");
    return probes.every(([lon, lat, x, y]) => {
      const found = forward([x, y], definition.includes("+axis="));
      const east = (((found[0] - lon + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180);
      return 111_320 * Math.hypot(east, found[1] - lat) < metres;
    });
  } catch {
    return false;
  }
}

const datums = Object.fromEntries(
  candidates.datums.map(([name, shift]) => [datumKey(name), numberOf(shifts, shift)]),
);

/** As src/crs/projection.ts hands a .prj file to proj4js. */
function withShift(wkt) {
  const shift = shifts[datums[datumKey(/DATUM\["([^"]*)"/.exec(wkt)?.[1] ?? "")] ?? 0];
  return shift ? wkt.replace(/SPHEROID\[[^\]]*\]/, `$&,TOWGS84[${shift}]`) : wkt;
}

const [systems, byName, sound] = [{}, {}, new Set()];
for (const { key, definition, shift, probes, esri } of candidates.systems) {
  if (probes.length === 0) continue;
  const kept = agrees(
    shift ? `${definition} +towgs84=${shift}` : definition,
    probes,
    CODE_TOLERANCE,
  );
  if (kept) {
    const values = [];
    const template = definition.replace(
      /(?<==)-?[\d.]+(?= |$)/g,
      (value) => values.push(value) && "?",
    );
    const row = [numberOf(templates, template), numberOf(shifts, shift), ...values];
    systems[key.replace("EPSG:", "")] = row.join(" ");
  }
  const name = /"([^"]*)"/.exec(esri)?.[1];
  if (!name) continue;
  if (agrees(withShift(esri), probes, PRJ_TOLERANCE)) sound.add(name);
  else byName[name] ||= kept ? key : "";
}
for (const name of sound) delete byName[name];
console.log(`Kept ${Object.keys(systems).length} of ${candidates.systems.length} systems.`);
// Heights play no part, so a compound system is its horizontal half.
for (const [code, horizontal] of candidates.compounds) systems[code] = systems[horizontal];

const source = `Derived from the EPSG Geodetic Parameter Dataset ${candidates.epsg} (IOGP) and Esri's definitions, by way of PROJ ${candidates.proj}.`;
const table = { source, templates, shifts, datums, byName, systems };
await writeFile(
  new URL("../src/crs/systems.json", import.meta.url),
  `${JSON.stringify(table, null, 2)}\n`,
);

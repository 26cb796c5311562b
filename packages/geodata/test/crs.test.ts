import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { projectionFor } from "../src/crs/projection.js";
import table from "../src/crs/systems.json";
import { describeWithGdal, expectRefusal, metres, python } from "./support.js";

test.each([
  "EPSG:27700",
  "epsg 27700",
  "27700",
  "EPSG:27700+5701",
  "+init=epsg:27700",
  "{'init': 'epsg:27700'}",
  "urn:ogc:def:crs:EPSG::27700",
  "urn:ogc:def:crs:EPSG:6.18:27700",
  "http://www.opengis.net/def/crs/EPSG/0/27700",
])("%s puts the Ordnance Survey's worked example in its place", async (crs) => {
  const { toLonLat } = await projectionFor(crs, "test");
  expect(metres(toLonLat(651409.903, 313177.27), [1.716052, 52.657979])).toBeLessThan(0.2);
});

test("an unknown datum is flagged, and a grid that we lack is refused", async () => {
  expect((await projectionFor("+proj=utm +zone=30 +ellps=intl", "f")).warnings[0]).toMatch(
    /no shift/,
  );
  await expectRefusal(projectionFor("+proj=utm +zone=30 +nadgrids=a.gsb", "f"), /not supported/);
  await expectRefusal(projectionFor("constructor", "f"), /unknown/);
});

test("a projection that is not supported is refused by its name", async () => {
  const wkt = `PROJCS["Ours",GEOGCS["G",DATUM["D",SPHEROID["S",6378137,298.257]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Fuller"],UNIT["Meter",1]]`;
  await expectRefusal(projectionFor(wkt, "f"), /"Ours".*projection "Fuller" is not supported/);
  const odd = wkt.replace('Fuller"]', 'Mercator"],PARAMETER["Tilt",3]');
  await expectRefusal(projectionFor(odd, "f"), /parameter "Tilt"/);
  await expectRefusal(projectionFor(wkt.slice(0, -9), "f"), /cut short/);
});

/** How far from GDAL's place the worst of a system's points lands, and what is said of it. */
async function compare(crs, points) {
  const { toLonLat, warnings } = await projectionFor(crs, "f");
  const gap = Math.max(...points.map(([x, y, ...place]) => metres(toLonLat(x, y), place)));
  return { gap, said: warnings.join(" ") };
}

// GDAL has grid files for a few datums, which differ from the published parameters by some metres.
const AGREES_METRES = 10;
// No datum lies further than this from WGS 84, so no warning excuses more.
const DATUM_METRES = 2000;
const isSound = ({ gap, said }) => gap < AGREES_METRES || (said !== "" && gap < DATUM_METRES);
/** These have a probe far out at sea, where GDAL's grid file for New Zealand drifts by up to 20 m. */
const AT_SEA = ["EPSG:4272", "EPSG:27200", "EPSG:27259"];

const stored = JSON.parse(
  gunzipSync(readFileSync(new URL("fixtures/gdal-systems.json.gz", import.meta.url))).toString(),
);
const pointsOf = (code) => stored.find((system) => system.code === code).points;

test("every listed system lands where GDAL put it, or says that it may not", async () => {
  expect(stored.map(({ code }) => code.replace("EPSG:", "")).sort()).toEqual(
    Object.keys(table.systems).sort(),
  );
  const faults = [];
  let agreeing = 0;
  for (const { code, points } of stored) {
    const found = await compare(code, points);
    if (points.length > 0 && found.gap < 1) agreeing++;
    if (!isSound(found) && !(AT_SEA.includes(code) && found.gap < 25))
      faults.push([code, found.gap]);
  }
  expect(faults).toEqual([]);
  expect(agreeing / stored.length).toBeGreaterThan(0.95);
});

// Outside the areas of its published shifts GDAL takes a datum for WGS 84, which none of these is.
test.each([3838, 5680, 28191, 2164, 2442, 4147])(
  "EPSG:%i keeps its shift beyond the published area, and says so",
  async (code) => {
    const found = await Promise.all(
      pointsOf(`EPSG:${code}`).map((point) => compare(`EPSG:${code}`, [point])),
    );
    const beyond = found.filter(({ gap }) => gap > 40);
    expect(beyond.length).toBeGreaterThan(0);
    for (const { gap, said } of beyond) {
      const stated = Number(/nearest area was used.* (\d+) m from where GDAL/.exec(said)?.[1]);
      expect(Math.abs(stated - gap)).toBeLessThan(1);
    }
  },
);

describeWithGdal("GDAL agrees", () => {
  const NATIONAL = [
    27700, 29903, 2154, 27572, 28992, 31370, 31467, 25832, 2056, 21781, 3006, 3067, 2180, 5514,
    23700, 3003, 23030, 3035, 3857, 2263, 3735, 5070, 3347, 31982, 28355, 2193, 4547, 6677, 5179,
    3414, 2053, 32736, 4277, 7405, 3375, 4807, 31281, 20790, 6201, 4087, 9311, 8441,
  ].map((code) => `EPSG:${code}`);

  test("on a system of each kind, spelled out in every notation without its code", async () => {
    const kinds = new Map(
      stored.map(({ code }) => {
        const template = table.templates[table.systems[code.replace("EPSG:", "")].split(" ")[0]];
        return [template.replace(/\+(ellps|a|b|rf|R|units|to_meter)=\S+ ?/g, ""), code];
      }),
    );
    const wanted = [...new Set([...NATIONAL, "ESRI:54009", "ESRI:102003", ...kinds.values()])];
    const script = fileURLToPath(new URL("gdal-systems.py", import.meta.url));
    const input = JSON.stringify(wanted.map((code) => [code, true]));
    const systems = JSON.parse(
      execFileSync("/usr/bin/python3", [script], { input, maxBuffer: 2 ** 26 }).toString(),
    );
    const faults = [];
    for (const { code, points, forms } of systems.filter((each) => !AT_SEA.includes(each.code))) {
      for (const [notation, text] of Object.entries({ code, ...forms })) {
        const found = await compare(text, points).catch(String);
        const mayRefuse =
          !NATIONAL.includes(code) && /its projection ".*" is not supported/.test(found);
        // Esri names the datum under Rome's meridian as that under Greenwich's, whose shift for the
        // mainland we then have, and GDAL lacks.
        if (code === "EPSG:4806" && notation === "WKT1_ESRI") continue;
        if (!isSound(found) && !mayRefuse) faults.push([code, notation, found]);
      }
    }
    expect(faults).toEqual([]);
    expect(systems.filter(({ forms }) => forms.PROJJSON).length).toBeGreaterThan(80);
  });

  test("on systems that are bound to WGS 84, or hold heights, or were edited under their code", async () => {
    const systems = python(
      `from osgeo import osr
def system(text):
    made = osr.SpatialReference()
    made.SetFromUserInput(text)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made
def probe(code, shift, place, change=("", "")):
    own = system(f"EPSG:{code}")
    if shift: own.SetTOWGS84(*shift)
    own = system(own.ExportToWkt().replace(*change))
    stored = osr.CoordinateTransformation(system("EPSG:4326"), own).TransformPoint(*place)[:2]
    whole = osr.SpatialReference()
    whole.SetCompoundCS("with heights", own, system("EPSG:5773"))
    texts = [text for each in (own, whole) for text in (each.ExportToWkt(), each.ExportToWkt(["FORMAT=WKT2"]), each.ExportToPROJJSON())]
    back = lambda text: osr.CoordinateTransformation(system(text), system("EPSG:4326")).TransformPoint(*stored)[:2]
    return [[text, [*stored, *back(text if text[0] == "+" else texts[0])]] for text in (own.ExportToProj4(), *texts)]
print(json.dumps([
    probe(2056, (674.374, 15.056, 405.346), (8.54, 47.37)),
    probe(23700, (52.17, -71.82, -14.9), (19.04, 47.5)),
    probe(27700, (400, -100, 500, 0.5, -1, 2, -15), (-1, 52)),
    probe(27572, (-168, -60, 320), (2.35, 48.85)),
    probe(4807, (-168, -60, 320), (2.35, 48.85), ('grad",0.0157079632679489', 'degree",0.0174532925199433')),
    probe(32632, None, (9, 50), ("500000", "32500000")),
]))`,
    );
    for (const [text, point] of systems.flat()) {
      expect((await compare(text, [point])).gap, text).toBeLessThan(1);
    }
  });
});

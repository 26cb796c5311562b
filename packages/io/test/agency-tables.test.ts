// Tables in the layouts that agencies publish, with made-up values.
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { expectRefusal, python } from "../../geodata/test/support.js";
import { placeActivity } from "../src/activity/place-activity.js";
import { placeOrigins } from "../src/activity/place-origins.js";
import { box, held, layer, scratchFiles } from "./support/activity-files.js";

const file = scratchFiles();

/** Short streets that are not joined, each running north from one of these points. */
function streets(...starts) {
  const count = starts.length;
  return {
    nodeCount: 2 * count,
    directed: false,
    costUnit: "seconds",
    ids: Float64Array.from({ length: 2 * count }, (_, node) => node + 1),
    coordinates: {
      kind: "lonlat",
      x: Float64Array.from(starts.flatMap(([x]) => [x, x])),
      y: Float64Array.from(starts.flatMap(([, y]) => [y, y + 0.001])),
    },
    columns: [],
    edges: {
      from: Uint32Array.from(starts, (_, street) => 2 * street),
      to: Uint32Array.from(starts, (_, street) => 2 * street + 1),
      cost: new Float64Array(count).fill(60),
      noSnap: new Uint8Array(count),
    },
  };
}
const byStreet = ({ values }) =>
  Array.from(
    { length: values.length / 2 },
    (_, at) => +(values[2 * at] + values[2 * at + 1]).toFixed(6),
  );

const TOWN = streets([10, 50], [10.02, 50], [10.04, 50]);
const around = (street) => box(9.99 + 0.02 * street, 49.99, 10.01 + 0.02 * street, 50.01);
const areasOf = (name, codes) =>
  file("areas.geojson", layer(...codes.map((code, street) => [{ [name]: code }, around(street)])));
const TRACTS = ["06001400100", "06001400200", "06001400300"];

async function place(text, options = {}, network = TOWN) {
  const placed = await placeActivity(network, { file: file("table.csv", text), ...options });
  return { ...placed, amounts: byStreet(placed.columns[0]), said: placed.warnings.join("\n") };
}

/** The same table as spreadsheets save it again. */
function savedAgain(rows) {
  const text = (delimiter, change = (cell) => cell) =>
    rows
      .map((row) =>
        row
          .map(change)
          .map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell))
          .join(delimiter),
      )
      .join("\r\n");
  const commas = (cell) => cell.replace(/^([+-]?\d+)\.(\d+)$/, "$1,$2");
  return Object.entries({
    plain: text(","),
    "quoted, with a comma at each line's end": `\ufeff${rows.map((row) => `"${row.join('","')}",\n`).join("")}`,
    "semicolons and decimal commas": text(";", commas),
    "UTF-16 with tabs": Buffer.from(`\ufeff${text("\t")}`, "utf16le"),
    "a title and a source": `Table 1${",".repeat(rows[0].length - 1)}\n\n${text(",")}\n\nSource: a survey\n`,
    "no leading zeros": text(",", (cell) => cell.replace(/^0+(?=\d+$)/, "")),
    gzip: gzipSync(text(",")),
  });
}

describe("US Census", () => {
  const ACS = [
    ["GEO_ID", "NAME", "B01003_001E", "B01003_001M", "B19013_001E"],
    [
      "Geography",
      "Geographic Area Name",
      "Estimate!!Total",
      "Margin of Error!!Total",
      "Estimate!!Median income",
    ],
    [`1400000US${TRACTS[0]}`, "Tract 4001; Alameda", "1200", "*****", "250,000+"],
    [`1400000US${TRACTS[1]}`, "Tract 4002; Alameda", "340", "**", "2,500-"],
    [`1400000US${TRACTS[2]}`, "Tract 4003; Alameda", "56", "12", "52000"],
  ];
  test.each(savedAgain(ACS))("a download with labels, prefixes and bounds: %s", async (_, text) => {
    const columns = ["B01003_001E", { name: "B19013_001E", meanBy: "B01003_001E" }];
    const placed = await place(text, { areas: areasOf("GEOID", TRACTS), columns });
    expect(placed.amounts).toEqual([1200, 340, 56]);
    expect(byStreet(placed.columns[1])).toEqual([2 * 250_000, 2 * 2500, 2 * 52_000]);
    expect(placed.said).toMatch(/bound is given in 2 cells.*250000 for "250,000\+"/);
  });

  test("a label names its column, and the prefix may be on the areas' side", async () => {
    const text = savedAgain(ACS)[0][1].replaceAll("1400000US", "");
    const areas = areasOf(
      "AFFGEOID",
      TRACTS.map((code) => `1400000US${code}`),
    );
    expect((await place(text, { areas, columns: ["Estimate!!Total"] })).amounts).toEqual([
      1200, 340, 56,
    ]);
  });

  test.each(["(X)", "N", "***", "-666666666", "-999999999"])(
    "%s is no number, and is said",
    async (mark) => {
      const text = `GEO_ID,people,income\n${TRACTS[0]},${mark},1\n${TRACTS[1]},7,${mark}\n${TRACTS[2]},8,30\n`;
      const columns = ["people", { name: "income", meanBy: "people" }];
      const placed = await place(text, { areas: areasOf("GEOID", TRACTS), columns });
      expect(placed.amounts).toEqual([0, 7, 8]);
      expect([placed.columns[1].input, held(placed.columns[1].values)]).toEqual([
        8,
        { 4: 30, 5: 30 },
      ]);
      expect(placed.said).toContain(`not published ("${mark}") counted as 0`);
    },
  );

  test("outside such a table, N is a slip", () =>
    expectRefusal(place("lon,lat,n\n10,50,3\n10,50,N\n", { columns: ["n"] }), /row 3.*"N"/));

  test("of several summary levels, only that of the areas joins", async () => {
    const text = "GEO_ID|n\n0500000US06001|5\n0500000US06003|6\n860Z200US06001|70\n";
    const areas = areasOf("GEOID", ["06001", "06003"]);
    expect((await place(text, { areas, columns: ["n"] })).amounts).toEqual([5, 6, 0]);
  });

  test("the API's JSON gets its GEOID from its parts", async () => {
    const rows = TRACTS.map((code, at) => [String(at + 1), "06", "001", code.slice(5)]);
    const text = JSON.stringify([["P1_001N", "state", "county", "tract"], ...rows]);
    const options = {
      file: file("api.json", text),
      areas: areasOf("GEOID", TRACTS),
      columns: ["P1_001N"],
    };
    expect(byStreet((await placeActivity(TOWN, options)).columns[0])).toEqual([1, 2, 3]);
  });

  test("the zip of a download is read without its notes", async () => {
    const path = file("download.zip");
    python(
      `import zipfile
with zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("ACS.B01003-Column-Metadata.csv", "Column Name,Label\\nGEO_ID,Geography\\n")
    archive.writestr("ACS.B01003-Data.csv", sys.argv[2])
    archive.writestr("ACS.B01003-Table-Notes.txt", "Notes")`,
      path,
      savedAgain(ACS)[0][1],
    );
    const options = { file: path, areas: areasOf("GEOID", TRACTS), columns: ["B01003_001E"] };
    expect(byStreet((await placeActivity(TOWN, options)).columns[0])).toEqual([1200, 340, 56]);
  });
});

describe("LODES", () => {
  const BLOCKS = [`${TRACTS[0]}1000`, `${TRACTS[0]}2001`, `${TRACTS[2]}1000`];
  const WAC = [
    ["w_geocode", "C000", "createdate"],
    ...BLOCKS.map((code, at) => [code, `${10 ** at}`, "20230321"]),
  ];
  const columns = ["C000"];

  test.each(savedAgain(WAC))("joins to blocks, their crosswalk and tracts: %s", async (_, text) => {
    expect((await place(text, { areas: areasOf("GEOID20", BLOCKS), columns })).amounts).toEqual([
      1, 10, 100,
    ]);
    const points = BLOCKS.map((code, at) => `${code},06,50,${10 + 0.02 * at}\n`).join("");
    const crosswalk = file("xwalk.csv", `tabblk2020,st,blklatdd,blklondd\n${points}`);
    expect((await place(text, { areas: crosswalk, columns })).amounts).toEqual([1, 10, 100]);
    expect((await place(text, { areas: areasOf("GEOID", TRACTS), columns })).amounts).toEqual([
      11, 0, 100,
    ]);
  });

  test("trips add up at the end that is chosen", async () => {
    const text = `w_geocode,h_geocode,S000\n${BLOCKS[0]},${BLOCKS[1]},2\n${BLOCKS[0]},${BLOCKS[2]},3\n`;
    const options = { areas: areasOf("GEOID20", BLOCKS), columns: ["S000"] };
    await expectRefusal(place(text, options), /both homes and workplaces/);
    expect((await place(text, { ...options, key: "w_geocode" })).amounts).toEqual([5, 0, 0]);
    expect((await place(text, { ...options, key: "h_geocode" })).amounts).toEqual([0, 2, 3]);
  });

  test("codes that a spreadsheet rounded are refused as that", () =>
    expectRefusal(
      place("w_geocode,C000\n6.0014E+13,4\n", { areas: areasOf("GEOID20", BLOCKS), columns }),
      /row 2.*rounded/,
    ));
});

describe("a national table beside local areas", () => {
  const text = `code,people\n${Array.from({ length: 500 }, (_, at) => `E${at},100\n`).join("")}`;

  test("has the areas' people for its total", async () => {
    const areas = file(
      "local.geojson",
      layer([{ code: "E1" }, around(0)], [{ code: "E2" }, around(1)], [{ code: "E3" }, around(40)]),
    );
    const { columns, unplaced, said } = await place(text, { areas, columns: ["people"] });
    expect(columns[0]).toMatchObject({ input: 300, assigned: 200, unplaced: 100 });
    expect(unplaced.ids).toEqual(["E3"]);
    expect(said).toMatch(/49,700 in 497 rows for other areas/);
    expect(said).toMatch(/100 of 300 \(33.3%\) not placed/);
  });

  test("is not assumed where most areas have no row either", async () => {
    const { columns } = await place(text, {
      areas: areasOf("code", ["E1", "W2", "W3"]),
      columns: ["people"],
    });
    expect(columns[0]).toMatchObject({ input: 50_000, assigned: 100 });
  });
});

describe("grids", () => {
  // By GDAL, (4321050, 2987550) in EPSG:3035 is (10.00070, 50.00035), and 1,400 m east is 10.02023.
  const GERMAN = [
    ["GITTER_ID_100m", "x_mp_100m", "y_mp_100m", "Einwohner"],
    ["CRS3035RES100mN2987500E4321000", "4321050", "2987550", "12"],
    ["CRS3035RES100mN2987500E4322400", "4322450", "2987550", "30"],
    ["CRS3035RES100mN2987500E4323800", "4323850", "2987550", "–"],
  ];
  test.each(savedAgain(GERMAN))("the German census needs no option: %s", async (_, text) => {
    expect((await place(text, { columns: ["Einwohner"] })).amounts).toEqual([12, 30, 0]);
  });

  test.each(
    [
      ["GRD_ID\nCRS3035RES100mN2987500E4321000", {}],
      ["GRD_ID\nDE_CRS3035RES100mN2987500E4321000", {}],
      ["Gitter_ID_100m\n100mN29875E43210", {}],
      ["CellCode\n100mE43210N29875", {}],
      ["cell\n250mN298742E432092", {}, 7e-5],
      ["GRD_ID\nCRS3035RES1000mN2987050E4320550", {}],
      ["x_mp_100m,y_mp_100m\n4321050,2987550", { crs: "EPSG:3035" }],
      ["E,N\n4321050,2987550", { crs: "EPSG:3035", coordinateColumns: ["E", "N"] }],
      ["GRD_ID,x,y\nCRS3035RES100mN2987500E4321000,4321050,2987550", {}],
    ].map(([text, options, slack = 1e-5]) => [text, options, slack]),
  )("%j lies where GDAL puts it", async (text, options, slack) => {
    const { coordinates } = await placeOrigins(TOWN, { file: file("cells.csv", text), ...options });
    expect(Math.hypot(coordinates.x[0] - 10.0007, coordinates.y[0] - 50.00035)).toBeLessThan(
      slack * 1.5,
    );
  });

  test("a wide cell is shared along its streets, and marks are no people", async () => {
    const network = streets([10.002, 49.997], [10.012, 50.002], [10.02, 50]);
    const text =
      "GRD_ID,TOT_P\nCRS3035RES1000mN2987000E4321000,100\nCRS3035RES1000mN2987000E4322000,-8888\nCRS3035RES1000mN2000000E4000000,7\nDE_unallocated,5\n";
    const { amounts, unplaced, said } = await place(text, { columns: ["TOT_P"] }, network);
    expect(amounts[0]).toBeCloseTo(50, -1);
    expect([amounts[0] + amounts[1], amounts[2]]).toEqual([100, 0]);
    expect(unplaced.reasons).toEqual(["over 1600 m from the network", "without a position"]);
    expect(said).toMatch(/INSPIRE cells in "GRD_ID", in "EPSG:3035"/);
  });

  // The example of H3's documentation: this cell's centre is at 37.77670235 N, 122.41845932 W.
  test.each(["8928308280fffff", "8928308280FFFFF", "617700169958293503"])(
    "the H3 cell %s",
    async (id) => {
      const text = `parent,hex,n\n85283083fffffff,${id},4\n`;
      const { coordinates, ids } = await placeOrigins(streets([-122.418, 37.776]), {
        file: file("h3.csv", text),
      });
      expect(ids).toEqual([id]);
      expect(coordinates.x[0]).toBeCloseTo(-122.41845932, 7);
      expect(coordinates.y[0]).toBeCloseTo(37.77670235, 7);
    },
  );

  test("a network whose nodes are H3 cells takes them as ids", async () => {
    const network = { ...streets([10, 50]), ids: ["8928308280bffff", "8928308280fffff"] };
    const { columns } = await place("id,n\n8928308280fffff,4\n", { columns: ["n"] }, network);
    expect(held(columns[0].values)).toEqual({ 1: 4 });
  });
});

describe("lists of places", () => {
  const STOPS = [
    [
      "stop_id",
      "stop_code",
      "stop_name",
      "stop_lat",
      "stop_lon",
      "location_type",
      "wheelchair_boarding",
    ],
    ["1", "501", "Stairs", "", "", "3", ""],
    ["2", "502", "Market", "50.0002", "10.0001", "0", "1"],
    ["3", "503", "Mill", "50.0004", "10.0401", "0", "2"],
    ["4", "504", "Mill Lane", "50.0006", "10.0399", "", "0"],
  ];
  test.each(savedAgain(STOPS))("GTFS stops count one each: %s", async (_, text) => {
    const { amounts, columns, unplaced, said } = await place(text);
    expect([columns[0].name, amounts]).toEqual(["count", [1, 0, 2]]);
    expect([unplaced.ids, unplaced.reasons]).toEqual([["1"], ["without a position"]]);
    expect(said).toMatch(
      /"stop_lon", "stop_lat", in degrees.*4 rows counts as 1.*1 row of stations/s,
    );
  });

  test.each([
    "INTPTLONG,INTPTLAT",
    "INTPTLON20,INTPTLAT20",
    "@lon,@lat",
    "Longitude (WGS84),Latitude (WGS84)",
    "centroid_x,centroid_y",
    "Längengrad,Breitengrad",
  ])("%s are coordinates", async (names) =>
    expect((await place(`name,${names}\nA,+010.02,+50.0005\n`)).amounts).toEqual([0, 1, 0]),
  );

  test("a file with amounts is not counted by its rows unless asked", async () => {
    const text = "name,zip,lon,lat,pupils\nA,97070,10,50,300\n";
    await expectRefusal(place(text), /which columns.*: "pupils"; or "count"/);
    expect((await place(text, { columns: ["count"] })).amounts).toEqual([1, 0, 0]);
    expect((await place(text.replace("pupils", "Count"), { columns: ["count"] })).amounts).toEqual([
      300, 0, 0,
    ]);
  });

  test("two pairs of coordinates need a choice, and a merge's _x and _y are none", async () => {
    const text = "home_lon,home_lat,work_lon,work_lat,n\n10,50,10.04,50,6\n";
    const columns = ["n"];
    await expectRefusal(place(text, { columns }), /`coordinateColumns`, perhaps among "home_lon"/);
    const named = (...coordinateColumns) => place(text, { columns, coordinateColumns });
    expect((await named("work_lon", "work_lat")).amounts).toEqual([0, 0, 6]);
    await expectRefusal(named("work_lat", "work_lon"), /longitude first/);
    await expectRefusal(named("work_lon", "wrok_lat"), /no column "wrok_lat"/);
    expect((await place("id,n_x,n_y\n3,10,50\n", { columns: ["n_x"] })).amounts).toEqual([
      0, 10, 0,
    ]);
  });

  test.each([
    ",",
    "10,",
    ",50",
    "NA,NA",
    "nan,nan",
    "unknown,unknown",
    "-,-",
    "-999,-999",
    "0,99.999999",
  ])("a row at %j is listed, first or last", async (position) => {
    const rows = [`A,${position},1`, "B,10,50,20", "C,10.02,50,30", `D,${position},4`];
    const { amounts, unplaced } = await place(`name,lon,lat,n\n${rows.join("\n")}\n`, {
      columns: ["n"],
    });
    expect([amounts, unplaced.ids, [...unplaced.columns[0].values]]).toEqual([
      [20, 30, 0],
      ["A", "D"],
      [1, 4],
    ]);
  });

  test("so is one without a shape, or without a node", async () => {
    const point = (coordinates) => ({ type: "Point", coordinates });
    const shapes = layer(
      [{ n: 1 }, point([null, null])],
      [{ n: 2 }, point([10, 50])],
      [{ n: 4 }, null],
    );
    for (const text of [
      shapes,
      "wkt,n\nNA,1\nPOINT (10 50),2\nPOINT EMPTY,4\n",
      "id,n\n,1\n1,2\n,4\n",
    ]) {
      expect((await place(text, { columns: ["n"] })).columns[0]).toMatchObject({
        input: 7,
        assigned: 2,
      });
    }
  });
});

describe("a row's id", () => {
  const drawn = { ...TOWN, inventedIds: true };
  const text = "id,p,q,n\n1,10.0401,50.0005,100\n";
  const columns = ["n"];

  test("is not joined to made-up node numbers", async () => {
    await expectRefusal(
      place(text, { columns }, drawn),
      /cannot mean nodes.*perhaps among "p", "q"/,
    );
    await expectRefusal(place("id,n\n1,100\n", { columns }, drawn), /cannot mean nodes/);
    expect((await place(text, { columns, coordinateColumns: ["p", "q"] }, drawn)).amounts).toEqual([
      0, 0, 100,
    ]);
  });

  test("but a stored table of all those nodes still reads back", async () => {
    const { amounts, said } = await place(
      "id,n\n1,1\n2,0\n3,2\n4,0\n5,0\n6,3\n",
      { columns },
      drawn,
    );
    expect(amounts).toEqual([1, 2, 3]);
    expect(said).toMatch(/numbers that hierx gave them/);
  });

  test("joins real ids, with a word about columns that may be positions", async () => {
    const { amounts, said } = await place(text, { columns });
    expect(amounts).toEqual([100, 0, 0]);
    expect(said).toMatch(/joined to the nodes by "id"; if its "p", "q" are positions/);
  });
});

test("snapping to barred or closed edges, for want of others, is said", async () => {
  const text = "lon,lat\n10,50\n";
  const barred = { ...TOWN, edges: { ...TOWN.edges, noSnap: Uint8Array.of(1, 1, 1) } };
  const closed = { ...TOWN, edges: { ...TOWN.edges, cost: new Float64Array(3).fill(Infinity) } };
  expect((await place(text)).said).not.toMatch(/snap/);
  for (const snap of ["edge", "node"]) {
    expect((await place(text, { snap }, barred)).said).toMatch(
      /Every open edge.*no point may snap/,
    );
    expect((await place(text, { snap }, closed)).said).toMatch(
      /Every edge of the network is closed/,
    );
  }
});

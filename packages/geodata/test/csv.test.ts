import { gzipSync } from "node:zlib";
import { seededRandom } from "@hierx/graph";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { parseTable, readTable } from "../src/layers/read-table.js";
import { createIdIndex } from "../src/tables/ids.js";
import { expectRefusal, scratch } from "./support.js";

const file = scratch();
const parse = (text) => parseTable(Buffer.from(text), "t.csv");
async function numbers(text, name, options = {}) {
  const table = await parse(text);
  return [...table.numbers(table.require(name), options)];
}

const CLEAN = "id,lon,people\nÅby,-0.5,1200\nB 2,1.25,30\nc,10,1234567.5\n";
const lines = (change) => CLEAN.replace(/.+/g, change);
const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

describe("a file as people save it reads as the clean one", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16 with tabs": Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
      "UTF-16, big-endian and unmarked": Buffer.from(CLEAN, "utf16le").swap16(),
      "Windows-1252": iconv.encode(CLEAN, "cp1252"),
      gzip: gzipSync(CLEAN),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      "CR and no last line end": CLEAN.trim().replaceAll("\n", "\r"),
      "Ctrl-Z at the end": `${CLEAN}\x1a`,
      "semicolons and decimal commas": european,
      "thousands points": european.replace("1200", "1.200").replace("1234567", "1.234.567"),
      "thousands spaces": european.replace("1200", "1\u00a0200").replace("1234567", "1 234 567"),
      "thousands commas": CLEAN.replace("1200", '"1,200"').replace("1234567.5", '"1,234,567.5"'),
      "quoted decimal commas": CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
      pipes: CLEAN.replaceAll(",", "|"),
      "a sep line": `sep=;\n${european}`,
      "all quoted, with spaces": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      "other case and spacing": CLEAN.replace("id,lon,people", " ID ,Lon, PEO PLE"),
      "a commented header": `# made by a script\n# ${CLEAN}`,
      exponents: CLEAN.replace("1200", "1.2E+03").replace("-0.5", "-5e-1"),
      "a typographic minus and full-width digits": CLEAN.replace("-", "−").replace("30", "３０"),
      "a minus in brackets": CLEAN.replace("-0.5", "(0.5)"),
      "a trailing separator": lines("$&,"),
      "empty rows": `\n${lines("$&\n,,\n  ")}`,
      titles: `People, by place\nExported:,2024\n\n${CLEAN}`,
      "padded titles": `People,,\nYear,2021,\n,,\n${CLEAN}`,
      "group names above": `Place,Values,\n${CLEAN}`,
      "units below": CLEAN.replace("\n", "\n,(degrees),persons\n"),
      "dashes for units": CLEAN.replace("\n", "\n,-,-\n"),
      "a currency for a unit": CLEAN.replace("\n", "\n-,-,USD\n"),
      "a total and footnotes": `${CLEAN}Total,,1235797.5\n\nSource: ONS, 2021\nCounts are rounded.\n`,
      "a code fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    }),
  )("%s", async (name, content) => {
    const table = await readTable(file(`${name}.csv`, content));
    expect(table.ids(table.require("id"))).toEqual(["Åby", "B 2", "c"]);
    expect([...table.numbers(table.require("lon"))]).toEqual([-0.5, 1.25, 10]);
    expect([...table.numbers(table.require("people"))]).toEqual([1200, 30, 1234567.5]);
  });
});

describe("census layouts", () => {
  test("Nomis bulk, with semicolons in its names and Total in every row", async () => {
    const name = "Residence type: Total; measures: Value";
    const text = `"date","geography code","Rural Urban","${name}"\n"2021","E1","Total",273\n"2021","E2","Total",416\n`;
    expect(await numbers(text, name)).toEqual([273, 416]);
  });

  test("a Nomis query, whose details are as wide as its data", async () => {
    const text = `"TS001 - Number of usual residents"\n"Population :","All usual residents"\n"Date       :","2021"\n\n"2021 output area","2021"\n\n"E1",273\n"E2",416\n\n"In order to protect against disclosure, records have been swapped."\n`;
    expect(await numbers(text, "2021")).toEqual([273, 416]);
  });

  test("WP001", async () => {
    const text = "Output Areas Code,Output Areas Label,Count\nE1,E1,5\nE2,E2,1700\n";
    expect(await numbers(text, "Count")).toEqual([5, 1700]);
  });

  test.each([
    ["one header row", ',"All people","Households","Communal"\n', "All people"],
    [
      "a row for each dimension",
      ',"All people","All people","Female"\n,"Total","0 - 15","Total"\n,"All people","All people","All people"\n',
      "All people: Total: All people",
    ],
    [
      "named dimensions and a row that names the codes",
      '"Sex","All people",,"Female"\n"Age","Total","0 - 15","Total"\n"Output Area",\n',
      "All people: Total",
    ],
  ])("Scotland with %s", async (_, header, total) => {
    const titles = `"Scotland's Census 2022"\n"Table UV101b - Usual resident population"\n"All people"\n\n`;
    const rows = '"S001",-,-,-\n"S002",120,-,7\n"S003",98,91,-\n';
    const notes = `\n"Crown copyright 2024"\n"INFO","Cells might not sum to totals, for privacy"\n"For further information, see the website"\n`;
    const table = await parse(titles + header + rows + notes);
    expect(table.names[1]).toBe(total);
    expect(table.ids(0)).toEqual(["S001", "S002", "S003"]);
    expect([...table.numbers(1, { dash: 0 })]).toEqual([0, 120, 98]);
  });
});

describe("a mark before three digits", () => {
  test.each([
    ["is a decimal point between commas", "id,n\na,1.234\nb,5\n", [1.234, 5]],
    ["groups thousands in quotes between commas", 'id,n\na,"1,234"\nb,5\n', [1234, 5]],
    ["follows another column's decimal comma", "x;n\n0,5;1.234\n2;5\n", [1234, 5]],
    ["follows another column's decimal point", "x;n\n0.5;1.234\n2;5\n", [1.234, 5]],
    ["groups thousands where it ends in 0 beside whole numbers", "id;n\na;1.230\nb;5\n", [1230, 5]],
    ["is decimal beside ungrouped thousands", "id;n\na;1,234\nb;5000\n", [1.234, 5000]],
  ])("%s", async (_, text, expected) => expect(await numbers(text, "n")).toEqual(expected));

  test.each(["id;n\na;1.234\nb;2.345\n", "id\tn\na\t1,234\nb\t5\n", 'x,n\n"0,5",1.234\n'])(
    "is refused where nothing tells: %j",
    (text) => expectRefusal(numbers(text, "n"), /row 2.*may mean 1\.234 or 1234/),
  );
});

describe("refusals name the row and what was found", () => {
  test.each([
    ["", /is empty/],
    ["id,n\na,abc\nb,2\nc,3\n", /row 2: column "n" has "abc"/],
    ["id,n\na,1\n\nb,#DIV/0!\nc,3\n", /row 4: column "n" has "#DIV\/0!"/],
    ["id,n\na,1\nb,2\nLittle Town,\n", /row 4: column "n" is empty/],
    ["id,m,n\n1,2,3\n4,5,6\n7", /row 4: column "n" is empty/],
    ["id,m,n\na,x,x\nb,5,6\nc,7,8\n", /row 2: column "n" has "x"/],
    ["id,n\na,1\nb,-\n", /row 3.*"-"/],
    ["id,n\na,1\nb,-2\n", /row 3.*"-2", which is negative/],
    ["id,n\na,1\nb,1e999\n", /row 3.*"1e999"/],
    ["id,n\na,1\nb,0x10\n", /row 3.*"0x10"/],
    ["id,n\na,1\nb,10²\n", /row 3.*"10²"/],
    ["id,n\na,1\nb,12%\n", /row 3.*"12%"/],
    ["id;n\na;1.5\nb;2,5\n", /row 3.*one decimal mark/],
    ["id,n\na,1\nb,1,200\nc,3\n", /row 3: there are 3 fields/],
    ["id,n\na,1,5\nb,2,5\nc,3,5\n", /row 2: there are 3 fields/],
    ['id,n\n"a,1\nb,2\n', /row 2: a quote/],
    ['id,n\n"a,1\n"b",2\n', /row 2: a quote/],
    ["1,2\n3,4\n", /no column names/],
    ["id,n,n\na,1,2\n", /2 columns named "n"/],
    ["id,people\na,1\n", /no column "n".*"id", "people"/],
  ])("%j", (text, pattern) => expectRefusal(numbers(text, "n", { min: 0 }), pattern));

  test("a missing file, a folder and a cut gzip", async () => {
    await expectRefusal(readTable(file("none.csv")), /does not exist/);
    await expectRefusal(readTable(file("")), /is a folder/);
    await expectRefusal(
      readTable(file("cut.csv.gz", gzipSync(CLEAN).subarray(0, 30))),
      /truncated/,
    );
  });
});

test("blanks that are given a value are counted in one warning", async () => {
  const table = await parse("id,n\na,\nb,NA\nc,4\n");
  expect([...table.numbers(1, { blank: 0 })]).toEqual([0, 0, 4]);
  expect(table.warnings).toEqual([expect.stringMatching(/2 cells with no value counted as 0/)]);
});

test("rows that stop short are counted in one warning", async () => {
  expect((await parse("id,a,b\nx,1,2\ny,3\nz,4,5\n")).warnings).toEqual([
    expect.stringMatching(/1 row, from row 3/),
  ]);
});

test("cells survive the boundaries between the splitter's runs", async () => {
  const random = seededRandom(4);
  const cell = () =>
    `a${Array.from({ length: random() * 30 }, () => ['"', ",", "\r\n", "b", "é"][Math.floor(random() * 5)]).join("")}z`;
  const cells = Array.from({ length: 20_000 }, cell);
  const rows = cells.map((text, row) => `${row},"${text.replaceAll('"', '""')}"`);
  expect((await parse(`n,text\r\n${rows.join("\r\n")}`)).texts(1)).toEqual(cells);
});

test("a table of text alone keeps every row", async () => {
  const table = await parse("action,from,to,cost\nclose,a,b,\nclose,c,d\n");
  expect([table.names.length, table.texts(1)]).toEqual([4, ["a", "c"]]);
  expect((await parse("id\nOld Town Hall Square\nb\n")).rowCount).toBe(2);
});

test("an unknown code page spoils text only", async () => {
  const table = await parse(iconv.encode("name,n\nМосква,5\nТверь,6\n", "cp1251"));
  expect([...table.numbers(1)]).toEqual([5, 6]);
  await expectRefusal(() => table.ids(0), /row 2.*UTF-8/);
});

test("Windows-1252 has its euro sign, also as a stray byte in UTF-8", async () => {
  expect((await parse(iconv.encode("id,n\n5€’s,1\n", "cp1252"))).text(0, 0)).toBe("5€’s");
  const mixed = Buffer.concat([Buffer.from("id,n\nMalmö,1\nCaf"), Buffer.from("é,2\n", "latin1")]);
  expect((await parse(mixed)).texts(0)).toEqual(["Malmö", "Café"]);
});

test("the byte-level parser gives exactly what Number gives", async () => {
  const random = seededRandom(1);
  const texts = Array.from({ length: 20_000 }, (_, row) => {
    const value = (random() - 0.5) * 10 ** Math.floor(random() * 30 - 12);
    return [String(value), value.toFixed(row % 25), value.toExponential(row % 17)][row % 3];
  });
  expect(await numbers(`n\n${texts.join("\n")}`, "n")).toEqual(texts.map(Number));
});

describe("ids", () => {
  test.each([
    [["1", "-2", "9007199254740991"], true],
    [["1", "007"], false],
    [["1", "-0"], false],
    [["1", "9007199254740993"], false],
    [["1", "1e3", "2.0"], false],
  ])("%j come back unchanged", async (texts, areNumbers) => {
    const ids = (await parse(`id,n\n${texts.map((id) => `${id},1\n`).join("")}`)).ids(0);
    expect(Array.from(ids, String)).toEqual(texts);
    expect(ids instanceof Float64Array).toBe(areNumbers);
  });

  test("that a spreadsheet has rounded are refused", async () => {
    const table = await parse("id,n\n1.23457E+11,1\n");
    await expectRefusal(() => table.ids(0), /row 2.*rounded/);
  });

  test.each([
    ["dense", (at) => at - 100],
    ["sparse", (at) => (at - 100) * 2 ** 33],
    ["text", (at) => `E${at}`],
  ])("are found as a Map finds them when %s", (kind, make) => {
    const random = seededRandom(2);
    const list = Array.from({ length: 3000 }, () => make(Math.floor(random() * 4000)));
    const pack = (ids) => (kind === "text" ? ids : Float64Array.from(ids));
    const first = new Map([...list.entries()].reverse().map(([at, id]) => [id, at]));
    const wanted = Array.from({ length: 5000 }, (_, at) => make(at - 500));
    const index = createIdIndex(pack(list));
    expect([...index.findAll(pack(wanted))]).toEqual(wanted.map((id) => first.get(id) ?? -1));
    const second = list.findIndex((id, at) => first.get(id) !== at);
    expect(index.duplicate).toEqual([first.get(list[second]), second]);
  });

  test("match across the ways that programs save them, and no further", () => {
    const numeric = createIdIndex(Float64Array.of(7, 1234));
    expect(["7", "7.0", "1,234", "007", "7.5", ""].map(numeric.find)).toEqual([
      0, 0, 1, -1, -1, -1,
    ]);
    const large = createIdIndex(Float64Array.of(1, 1000, 1001));
    expect([...large.findAll(["1", "1.000", "1.001"])]).toEqual([0, 1, 2]);
    expect([...large.findAll(["1.000", "1000.000"])]).toEqual([0, 1]);
    const text = createIdIndex(["Åby", "12", "007"]);
    expect(["Åby".normalize("NFD"), 12, 7, "åby"].map(text.find)).toEqual([0, 1, -1, -1]);
    expect(createIdIndex(new Float64Array(0)).find(1)).toBe(-1);
  });
});

test("no guess about layout changes a clean table", async () => {
  const random = seededRandom(6);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const words = [
    "Oak Hill",
    "The Old Town Hall",
    "a",
    "m",
    "code",
    "x;y",
    "1,2",
    "n",
    "Notes",
    "B 12",
  ];
  const KINDS = [
    () => String(Math.floor(random() * 3000)),
    () => (random() * 100).toFixed(3),
    () => pick(["2011", "2021"]),
    () => pick(words),
    () => pick(["", "", "7"]),
    () => pick(["", "", ...words]),
    () => pick(["-", "NA", "5"]),
  ];
  const NAMES = [
    "id",
    "from",
    "pop",
    "Jobs (2021)",
    "2021",
    "t",
    "Total",
    "area name",
    "share %",
    "km",
  ];
  const wrong = [];
  for (let round = 0; round < 3000; round++) {
    const kinds = [
      pick([KINDS[0], () => `E${KINDS[0]()}`, () => `Upper Little Hill ${KINDS[0]()}`]),
    ];
    while (kinds.length < 7 && random() < 0.7) kinds.push(pick(KINDS));
    const first = pick([0, 1, 2, 5]);
    const names = kinds.map((_, column) => NAMES[(first + column) % NAMES.length]);
    const rows = Array.from({ length: pick([0, 1, 2, 3, 10, 40]) }, () =>
      kinds.map((make) => make()),
    );
    const delimiter = pick([",", ";", "\t"]);
    const field = (cell) => (cell.includes(delimiter) ? `"${cell}"` : cell);
    const text = [names, ...rows].map((cells) => `${cells.map(field).join(delimiter)}\n`).join("");
    const found = await parse(text).then(
      (table) => [table.names, names.map((_, column) => table.texts(column))],
      String,
    );
    const expected = [names, names.map((_, column) => rows.map((cells) => cells[column]))];
    if (JSON.stringify(found) !== JSON.stringify(expected))
      wrong.push([text.slice(0, 150), found[0]]);
  }
  expect(wrong).toEqual([]);
});

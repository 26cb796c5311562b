import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { encodePng } from "@hierx/map/internal";
import { buildModel } from "@hierx/model";
import { startServer, writeMap } from "@hierx/server";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { temporaryFolder, town } from "../../../packages/map/test/support/networks.js";
import {
  describeWithChromium,
  launch,
  mapCentre,
  mapPixels,
  openPage,
  painted,
} from "../../../test/support/browser.js";
import { csvRows, hierx, serve } from "./support/cli.js";
import { difference } from "./support/client.js";

const MARKUP = "</script><img src=x onerror=alert(1)>";
const TOKEN = "a-token-for-this-test";
const folder = temporaryFolder();
const inFolder = (name) => join(folder, name);
const { network, bridges } = town();
const { x, y } = network.coordinates;
const [bank, otherBank] = [network.edges.from[bridges[0]], network.edges.to[bridges[0]]];
const isOrange = ([red, , blue]) => red > blue + 50;
const isBlue = ([red, , blue]) => blue > red + 50;
const isLit = (colour) => Math.max(...colour) > 100;

describeWithChromium("in Chromium", () => {
  const started = { browser: null, server: null, page: null, trouble: [] };
  const basePaths = [];
  const baseMap = createServer((request, response) => {
    basePaths.push(request.url);
    response.setHeader("Access-Control-Allow-Origin", "*");
    response.end(encodePng({ width: 1, height: 1, pixels: Uint8Array.of(240, 240, 240) }));
  });
  const source = inFolder("town.hx");

  beforeAll(async () => {
    const ids = Array.from(network.ids, (id, node) => (node === bank ? MARKUP : `n${id}`));
    const model = await buildModel({ ...network, ids, attribution: "© Makers of the town" });
    await model.save(source).finally(() => model.close());
    await once(baseMap.listen(0, "127.0.0.1"), "listening");
    const base = `http://127.0.0.1:${baseMap.address().port}`;
    const flags = [
      "--token",
      TOKEN,
      "--base-map",
      `${base}/{z}/{x}/{y}.png`,
      "--base-map-credit",
      "© Base",
    ];
    [started.browser, started.server] = await Promise.all([launch(), serve([source, ...flags])]);
    Object.assign(started, await openPage(started.browser, [started.server.url, base]));
  });
  afterEach(() => expect(started.trouble).toEqual([]));
  afterAll(async () => {
    await Promise.all([started.browser?.close(), started.server?.stop()]);
    baseMap.close();
  });

  /** The page's download and the command line's file agree; gives the latter's rows. */
  async function downloadAgrees(command, ...options) {
    const { page } = started;
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.press("#download", "Enter"),
    ]);
    await hierx(command, source, ...options, "--check", "0", "-o", inFolder("own.csv"));
    const [theirs, ours] = [await download.path(), inFolder("own.csv")].map((path) =>
      csvRows(readFileSync(path)),
    );
    expect(theirs.map(([id]) => id)).toEqual(ours.map(([id]) => id));
    const last = (rows) => rows.map((row) => Number(row.at(-1)));
    expect(difference(last(theirs), last(ours))).toBeLessThan(1e-6);
    return ours;
  }

  test("without its token the page says what to do", async () => {
    await started.page.goto(started.server.url);
    await started.page.getByRole("alert").getByText("needs its token").waitFor();
  });

  test("it loads with a coloured map, the formula, the measured error and the credit", async () => {
    const { page, server } = started;
    await page.goto(`${server.url}/?decay=power:offset=60,exponent=2#token=${TOKEN}`);
    await painted(page);
    expect((await mapPixels(page, folder)).filter(isLit).length).toBeGreaterThan(3000);
    expect(await page.textContent("#formula")).toMatch(/\(c \+ 60 s\)\^-2, with c in seconds/);
    await page.getByText("Exact", { exact: true }).waitFor();
    expect(await page.textContent("#credit")).toBe("© Makers of the town");
    expect(page.url()).not.toContain(TOKEN);
    expect(basePaths).toEqual([]);
  });

  test("a slider moved by keyboard changes the curve and the map to the command line's values", async () => {
    const { page } = started;
    const [curve, before] = [
      await page.getAttribute("#curve-line", "d"),
      await mapPixels(page, folder),
    ];
    await page.getByRole("slider", { name: "offset" }).press("Home");
    for (let step = 0; step < 3; step++) await page.keyboard.press("ArrowRight");
    await painted(page);
    const decay = await page.inputValue("#decay");
    const offset = Number(/offset=([\d.]+)/.exec(decay)[1]);
    expect(offset).toBeLessThan(30);
    expect(await page.textContent("#formula")).toContain(`(c + ${offset} s)`);
    expect(await page.getAttribute("#curve-line", "d")).not.toBe(curve);
    const after = await mapPixels(page, folder);
    expect(
      after.filter((colour, at) => Math.abs(colour[1] - before[at][1]) > 10).length,
    ).toBeGreaterThan(1000);
    const rows = await downloadAgrees("access", "--column", "population", "--decay", decay);

    await page.evaluate((view) => location.assign(view), `#view=16/${y[bank]}/${x[bank]}`);
    await page.waitForFunction(() =>
      /^\d+ m$/.test(document.querySelector("#scale-bar").textContent),
    );
    await painted(page);
    await page.mouse.move(...(await mapCentre(page)));
    await page.locator("#readout").getByText(MARKUP).waitFor();
    const shown = Number((await page.textContent("#readout dd")).replaceAll(",", ""));
    expect(shown / Number(rows[bank].at(-1))).toBeCloseTo(1, 3);
  });

  test("a wrong decay is explained, and a right one clears it", async () => {
    const { page } = started;
    await page.fill("#decay", "power:exponent=2");
    await page.press("#decay", "Enter");
    await page.getByRole("alert").getByText("infinite at cost 0").waitFor();
    await page.fill("#decay", "exponential:scale=2min");
    await page.press("#decay", "Enter");
    await painted(page);
    expect(await page.isVisible("#notice")).toBe(false);
    expect(await page.inputValue("#shape")).toBe("exponential");
  });

  const decay = ["--decay", "exponential:scale=2min"];
  const uploaded = ["--activity", inFolder("dropped.csv"), "--column", MARKUP, ...decay];

  test("a dropped file becomes the activity, and its names stay text", async () => {
    const { page } = started;
    const rows = [bank, otherBank, 500].map((node, at) => `${x[node]},${y[node]},${10 + at}`);
    const text = [`lon,lat,${MARKUP}`, ...rows].join("\n");
    writeFileSync(inFolder("dropped.csv"), text);
    await page.evaluate((content) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([content], "dropped.csv"));
      document
        .querySelector("#map")
        .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, text);
    await page.locator("#legend h2").getByText(MARKUP).waitFor();
    expect(await page.locator("img").count()).toBe(0);
    await downloadAgrees("access", ...uploaded);
  });

  test("closing a bridge by keyboard shows losses, and the address brings it all back", async () => {
    const { page } = started;
    const middle = [y, x].map((axis) => (axis[bank] + axis[otherBank]) / 2);
    await page.evaluate((view) => location.assign(view), `#view=15/${middle.join("/")}`);
    await page.press("#close-tool", "Enter");
    await page.press("#map canvas", "Enter");
    await page.getByText(`Closed edge ${bridges[0]}`).waitFor();
    await page.waitForURL(/changes=/);
    await page.reload();
    await painted(page);
    expect(await page.textContent("#legend h2")).toBe(`Change in access to ${MARKUP}`);
    expect(page.url()).toContain("#view=15/");
    const pixels = await mapPixels(page, folder);
    expect(pixels.filter(isOrange).length).toBeGreaterThan(1000);
    expect(pixels.filter(isBlue)).toEqual([]);
    writeFileSync(
      inFolder("changes.csv"),
      `action,from,to\nclose,${MARKUP},n${network.ids[otherBank]}\n`,
    );
    await downloadAgrees("scenario", "--changes", inFolder("changes.csv"), ...uploaded);
  });

  test("a road drawn with the mouse shows gains", async () => {
    const { page } = started;
    await page.getByRole("button", { name: /^Undo/ }).click();
    await page.click("#draw-tool");
    const [left, top] = await mapCentre(page);
    await page.mouse.click(left, top);
    await page.mouse.click(left + 200, top - 190);
    await page.click("#finish");
    await page.getByLabel("km/h").fill("130");
    await page.keyboard.press("Tab");
    await painted(page);
    const pixels = await mapPixels(page, folder);
    expect(pixels.filter(isBlue).length).toBeGreaterThan(300);
    expect(pixels.filter(isOrange)).toEqual([]);
    expect(await page.textContent("#impact")).toMatch(/Losing0 of/);
  });

  test("at phone width the map and every control fit, with a base map on request", async () => {
    const { page } = started;
    await page.setViewportSize({ width: 360, height: 700 });
    await Promise.all([page.waitForResponse(/\/\d+\/\d+\/\d+\.png$/), page.check("#base")]);
    expect(await page.textContent("#credit")).toContain("© Base");
    expect((await page.locator("#map").boundingBox()).height).toBeGreaterThan(400);
    const overflowing = await page.$$eval("select, button, input, #legend, #credit", (all) =>
      all.filter((each) => each.getBoundingClientRect().right > 360).map((each) => each.outerHTML),
    );
    expect(overflowing).toEqual([]);
    await page.close();
  });

  test("a plane network with no activity asks for one, shows it, and says when its server is gone", async () => {
    const plane = town("plane").network;
    const model = await buildModel({ ...plane, columns: [] }, { workers: 1, accuracy: "draft" });
    const server = await startServer(model, { port: 0 });
    const { page, trouble } = await openPage(started.browser, [server.url]);
    await page.goto(server.url);
    await page.getByText("There is no activity yet").waitFor();
    const buffer = Buffer.from(`id,jobs\n${plane.ids[bank]},5\n`);
    await page.setInputFiles("#file", { name: "jobs.csv", mimeType: "text/csv", buffer });
    await painted(page);
    expect((await mapPixels(page, folder)).filter(isLit).length).toBeGreaterThan(3000);
    expect(await page.textContent("#scale-bar")).toMatch(/units$/);
    await server.close().then(() => model.close());
    await page.selectOption("#shape", "step");
    await page.getByRole("alert").getByText("does not answer").waitFor();
    expect(trouble).toEqual([]);
    await page.close();
  });

  test("a standalone page opens from disk, near and far, and asks the network for nothing", async () => {
    const values = x.map((lon) => Math.exp(100 * (lon - 10)));
    await writeMap(inFolder("map.html"), { network, values, title: MARKUP, formula: "<!-- f" });
    const { href } = pathToFileURL(inFolder("map.html"));
    const { page, trouble } = await openPage(started.browser, [href]);
    await page.goto(`${href}#view=8.4/50/10`);
    await painted(page);
    expect((await mapPixels(page, folder)).filter(isLit).length).toBeGreaterThan(100);
    expect([await page.title(), await page.textContent("#legend h2")]).toEqual([MARKUP, MARKUP]);

    const middle = [y, x].map((axis) => (axis[bank] + axis[otherBank]) / 2);
    await page.goto(`${href}#view=17/${middle.join("/")}`);
    await page.reload();
    await painted(page);
    expect(isLit((await mapPixels(page, folder))[200 * 500 + 250])).toBe(true);
    await page.mouse.move(...(await mapCentre(page)));
    const shown = Number(await page.textContent("#readout dd"));
    expect((2 * shown) / (values[bank] + values[otherBank])).toBeCloseTo(1, 3);
    expect(trouble).toEqual([]);
  });
});

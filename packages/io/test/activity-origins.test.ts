import { describe, expect, test } from "vitest";
import { placeActivity } from "../src/activity/place-activity.js";
import { placeOrigins, sampleField } from "../src/activity/place-origins.js";
import { box, layer, polygon, scratchFiles } from "./support/activity-files.js";
import { allCosts, grid, streets } from "./support/streets.js";

const write = scratchFiles();
const plane = streets(...grid(10, 100));
const eastings = plane.coordinates.x;
const origins = (name, text, options = {}, network = plane) =>
  placeOrigins(network, { file: write(name, text), ...options });

describe("origins", () => {
  test("at points read the field between two nodes, under their own ids", async () => {
    const placed = await origins("o.csv", "name,x,y\nschool,125,10\nisle,0,-9000\n");
    expect(placed.ids).toEqual(["school", "isle"]);
    expect([...sampleField(placed, eastings)]).toEqual([125, Number.NaN]);
    expect([...placed.distance, ...placed.coordinates.y]).toEqual([10, Number.NaN, 10, -9000]);
    expect(placed.warnings.join()).toMatch(/no result for 1 row over .*"isle"/);
  });

  test("may be node ids, or have no id at all", async () => {
    expect([...sampleField(await origins("o.csv", "id\n7\n12\n"), eastings)]).toEqual([700, 200]);
    expect([...(await origins("o.csv", "x,y\n0,0\n5,0\n")).ids]).toEqual([1, 2]);
  });

  test("that are areas take the mean by weight, or by street where there is none", async () => {
    const weights = new Float64Array(100);
    [weights[11], weights[13], weights[99]] = [1, 3, 50];
    const areas = layer(
      [{ LSOA11CD: "a" }, box(50, 50, 350, 250)],
      [{ LSOA11CD: "b" }, box(450, 450, 750, 550)],
    );
    const placed = await origins("o.geojson", areas, { weights });
    expect([placed.ids, placed.geometries.count]).toEqual([["a", "b"], 2]);
    expect([...sampleField(placed, eastings)]).toEqual([250, expect.closeTo(600, 0)]);
    expect(sampleField(await origins("o.geojson", areas), eastings)[0]).toBeCloseTo(200, 0);
  });

  test("that the network partly covers are flagged, with weights or without", async () => {
    const areas = layer([{ id: "edge" }, box(550, 550, 1550, 950)]);
    for (const weights of [undefined, new Float64Array(100).fill(1)]) {
      const { warnings } = await origins("o.geojson", areas, { weights });
      expect(warnings.join()).toMatch(/covers only part of 1 area \("edge"\)/);
    }
  });

  test("shaped like a horseshoe are reported at a point inside", async () => {
    const corners = [
      [0, 0],
      [900, 0],
      [900, 900],
      [800, 900],
      [800, 100],
      [100, 100],
      [100, 900],
      [0, 900],
    ];
    const { x, y } = (await origins("o.geojson", layer([{ id: 1 }, polygon(corners)]))).coordinates;
    expect(y[0] < 100 || x[0] < 100 || x[0] > 800).toBe(true);
  });

  test("walk to the road, along it and off it to activity on the same street", async () => {
    const file = write("shop.csv", "x,y,n\n160,-20,1\n");
    const shop = await placeActivity(plane, { file, columns: ["n"], walkCost: 1 });
    const homes = await origins("o.csv", "x,y\n130,5\n163,-40\n", { walkCost: 1 }, shop.network);
    const toShop = allCosts(homes.network).map((costs) => costs[shop.columns[0].values.indexOf(1)]);
    expect([...sampleField(homes, toShop)]).toEqual([
      expect.closeTo(5 + 3 + 20),
      expect.closeTo(40 + 0.3 + 20),
    ]);
    expect(() => sampleField(homes, eastings)).toThrow(/compute it on that network/);
  });

  test("are refused when none can be placed, or the weights are wrong", async () => {
    await expect(origins("o.csv", "x,y\n-9000,-9000\n")).rejects.toThrow(/Nothing in/);
    await expect(origins("o.csv", "x,y\n0,0\n", { weights: [-1] })).rejects.toThrow(/weights/);
  });
});

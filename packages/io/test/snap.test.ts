import { spatialOrder } from "@hierx/geodata/internal/base";
import { InputError, seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { BoxTree, pointBoxes } from "../src/snap/box-tree.js";
import { createSnapper } from "../src/snap/snapper.js";
import { DEGREE, grid, pathOf, streets, total, windingTown } from "./support/streets.js";

function snapOne(network, x, y, options) {
  const snapped = createSnapper(network, options).snap([x], [y]);
  return Object.fromEntries(Object.entries(snapped).map(([name, values]) => [name, values[0]]));
}

function greatCircle([lonA, latA], [lonB, latB]) {
  const vector = (lon, lat) => {
    const [a, b] = [lon, lat].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(a) * Math.cos(b), Math.sin(a) * Math.cos(b), Math.sin(b)];
  };
  const [a, b] = [vector(lonA, latA), vector(lonB, latB)];
  return (360 / Math.PI) * DEGREE * Math.asin(Math.hypot(...a.map((v, k) => v - b[k])) / 2);
}

/** The nearest place on each edge, by a ternary search of every segment. */
function bruteForce(network, point) {
  const onGlobe = network.coordinates.kind === "lonlat";
  const gap = onGlobe ? greatCircle : (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  return [...network.edges.from.keys()].map((edge) => {
    const path = pathOf(network, edge).map(([x, y]) => [onGlobe && x < -90 ? x + 360 : x, y]);
    const lengths = path.slice(1).map((end, i) => gap(path[i], end));
    const places = lengths.map((length, i) => {
      const at = (t) =>
        gap(
          point,
          [0, 1].map((k) => path[i][k] + t * (path[i + 1][k] - path[i][k])),
        );
      let [low, high] = [0, 1];
      for (let step = at(0) < 200 ? 0 : 30; step < 30; step++) {
        const third = (high - low) / 3;
        if (at(low + third) < at(high - third)) high -= third;
        else low += third;
      }
      const fraction = (total(lengths.slice(0, i)) + low * length) / total(lengths);
      return { distance: at(low), fraction };
    });
    return places.reduce((a, b) => (b.distance < a.distance ? b : a));
  });
}

describe("snapping agrees with brute force", () => {
  test.each([
    ["on a plane", { corner: [4e5, 3e5], spacing: 100 }],
    ["at 65 degrees north", { corner: [25, 65], spacing: 0.001, kind: "lonlat" }],
    ["across the antimeridian", { corner: [179.9985, -17], spacing: 0.001, kind: "lonlat" }],
  ])("%s", (_, options) => {
    const network = windingTown(1, { side: 4, ...options });
    const random = seededRandom(2);
    const points = Array.from({ length: 25 }, () => {
      const [x, y] = options.corner.map((start) => start + (random() * 4 - 0.5) * options.spacing);
      return [options.kind && x > 180 ? x - 360 : x, y];
    });
    const snapped = createSnapper(network).snap(...[0, 1].map((k) => points.map((at) => at[k])));
    points.forEach((point, i) => {
      const places = bruteForce(network, point);
      const nearest = Math.min(...places.map(({ distance }) => distance));
      expect(snapped.distance[i]).toBeCloseTo(nearest, 2);
      expect(places[snapped.edge[i]].distance).toBeCloseTo(nearest, 2);
      expect(snapped.fraction[i]).toBeCloseTo(places[snapped.edge[i]].fraction, 3);
    });
  });

  test.each([0, 1, 8, 9, 64, 65, 700])("the tree finds what a scan of %i points does", (count) => {
    const random = seededRandom(count);
    const [x, y] = [0, 0].map(() => Array.from({ length: count }, random));
    const found = [];
    new BoxTree(pointBoxes(x, y)).within([0.1, 0.3, 0.9, 0.8], (item) => found.push(item));
    const inside = [...x.keys()].filter(
      (i) => x[i] >= 0.1 && x[i] <= 0.9 && y[i] >= 0.3 && y[i] <= 0.8,
    );
    expect(found.sort((a, b) => a - b)).toEqual(inside);
  });

  test("the spatial order steps from neighbour to neighbour", () => {
    const [nodes] = grid(32, 1);
    const order = spatialOrder(...[0, 1].map((k) => nodes.map((at) => at[k])));
    const steps = [...order.slice(1)].map((node, i) =>
      Math.hypot(...nodes[node].map((v, k) => v - nodes[order[i]][k])),
    );
    expect(new Set(steps)).toEqual(new Set([1]));
  });
});

describe("what attracts a point", () => {
  const [nodes, edges] = grid(4, 100);

  test("a motorway or a closed street does not", () => {
    const marked = edges.map(([a, b]) => [
      a,
      b,
      a + b === 3 ? Infinity : 10,
      { noSnap: +(a + b === 1) },
    ]);
    const network = streets(nodes, marked);
    expect(snapOne(network, 30, 1)).toMatchObject({ from: 0, to: 4, distance: 30 });
    expect(snapOne(network, 130, 1)).toMatchObject({ from: 1, to: 5, distance: 30 });
  });

  test("a scrap does not, but an island does, even of one node", () => {
    const others = [
      [140, 130],
      [160, 130],
      [5000, 0],
      [5100, 0],
      [150, 30],
      [0, 9000],
    ];
    const network = streets([...nodes, ...others], [...edges, [16, 17, 1], [18, 19, 1]]);
    for (const snap of ["edge", "node"]) {
      expect(snapOne(network, 145, 130, { snap }).from).toBe(5);
      expect(snapOne(network, 145, 30, { snap }).from).toBe(1);
      expect(snapOne(network, 5010, 5, { snap }).from).toBe(18);
      expect(snapOne(network, 0, 9001, { snap }).from).toBe(21);
    }
  });

  test("a one-way street with no way back does not", () => {
    const twoWay = edges.map(([a, b]) => [a, b, 10, { back: 10 }]);
    const network = streets([...nodes, [150, 140]], [...twoWay, [5, 16, 1]], { directed: true });
    expect(snapOne(network, 150, 138)).toMatchObject({ from: 5, to: 6, fraction: 0.5 });
  });

  test("a point on a node goes to that node, though another edge passes over it", () => {
    const { from, to, fraction } = snapOne(streets(nodes, [[0, 3, 1], ...edges]), 100, 0);
    expect([from, to][fraction]).toBe(1);
  });

  test("with zones, only a zone does", () => {
    const zones = nodes.map((_, node) => +(node === 15));
    expect(snapOne(streets(nodes, edges), 0, 0, { zones })).toMatchObject({ from: 15, to: 15 });
  });

  test("a network of one node does", () => {
    expect(snapOne(streets([[3, 4]], []), 0, 0)).toMatchObject({ from: 0, distance: 5 });
  });
});

describe("the largest distance", () => {
  test("is 1,600 m by default, and can be raised", () => {
    const network = streets(...grid(3, 0.001), { kind: "lonlat" });
    expect(snapOne(network, 0, -1590 / DEGREE).distance).toBeCloseTo(1590);
    expect(snapOne(network, 0, -1610 / DEGREE)).toMatchObject({ from: -1, distance: Infinity });
    expect(snapOne(network, 0, -1, { maxSnap: Infinity }).distance).toBeCloseTo(DEGREE, 1);
  });

  test("follows the unit of a plane", () => {
    const maxSnap = (spacing) => createSnapper(streets(...grid(3, spacing))).maxSnap;
    expect([maxSnap(150), maxSnap(0.15)]).toEqual([1600, 1.6]);
  });

  test("a point that is not a number snaps nowhere", () => {
    expect(snapOne(streets(...grid(3, 1)), Number.NaN, 0, { maxSnap: Infinity }).from).toBe(-1);
  });

  test.each([{ maxSnap: -1 }, { maxSnap: Number.NaN }, { snap: "road" }, { zones: [1] }])(
    "%o is refused",
    (options) => expect(() => createSnapper(streets(...grid(3, 1)), options)).toThrow(InputError),
  );
});

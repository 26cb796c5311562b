import { InputError, seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { connectPoints } from "../src/activity/connect.js";
import { changeActivity } from "../src/changes/activity.js";
import { applyChanges } from "../src/changes/apply.js";
import { createSnapper } from "../src/snap/snapper.js";
import { allCosts, DEGREE, grid, pathOf, streets, total, windingTown } from "./support/streets.js";

const town = () => streets(...grid(4, 150));
const closedEdges = ({ edges }) =>
  [...edges.from.keys()]
    .filter((e) => edges.cost[e] === Infinity)
    .map((e) => `${edges.from[e]}-${edges.to[e]}`);
const near = (costs) =>
  costs.map((row) => row.map((cost) => (cost < Infinity ? expect.closeTo(cost, 8) : cost)));
const among = (costs, count) => costs.slice(0, count).map((row) => row.slice(0, count));

// A two-way street 0-1-2 that is one OSM way, and a one-way street from 2 to 3.
const avenue = () =>
  streets(
    [
      [0, 0],
      [100, 0],
      [400, 0],
      [400, 200],
    ],
    [
      [0, 1, 10, { back: 12, way: 9e9 }],
      [1, 2, 30, { back: 36, way: 9e9 }],
      [2, 3, 20, { way: 7 }],
    ],
    { directed: true },
  );
const costsOf = ({ edges }) => [[...edges.cost], [...edges.reverseCost]];

describe("links named by their nodes", () => {
  test.each([false, true])(
    "any sequence equals the same edits to a table (directed: %s)",
    (directed) => {
      for (let seed = 0; seed < 20; seed++) {
        const base = windingTown(seed, { side: 3, directed });
        const untouched = structuredClone(base);
        let arcs = [...base.edges.from.keys()]
          .flatMap((e) => {
            const { from, to, cost, reverseCost = cost } = base.edges;
            return [
              [from[e], to[e], cost[e]],
              [to[e], from[e], reverseCost[e]],
            ];
          })
          .filter((arc) => arc[2] < Infinity);
        const random = seededRandom(seed);
        const pick = (list) => list[Math.floor(random() * list.length)];
        const changes = Array.from({ length: 12 }, () => {
          const action = pick(["set", "close", "add"]);
          const [from, to] = action === "add" ? [pick(arcs)[0], pick(arcs)[1]] : pick(arcs);
          const cost = action === "close" ? Infinity : Math.floor(random() * 30);
          const pairs = directed
            ? [[from, to]]
            : [
                [from, to],
                [to, from],
              ];
          const isNamed = ([a, b]) => pairs.some((pair) => pair[0] === a && pair[1] === b);
          if (action === "add") arcs.push(...pairs.map((pair) => [...pair, cost]));
          else arcs = arcs.map((arc) => (isNamed(arc) ? [arc[0], arc[1], cost] : arc));
          return { action, from, to, ...(action !== "close" && { cost }) };
        });
        const changed = applyChanges(base, changes);
        const expected = streets(grid(3, 1)[0], arcs, { directed: true });
        expect(allCosts(changed)).toEqual(allCosts(expected));
        expect(changed.edges.to.slice(0, base.edges.to.length)).toEqual(base.edges.to);
        expect(base).toEqual(untouched);
      }
    },
  );

  test("only the arrays that change are copied", () => {
    const base = avenue();
    const changed = applyChanges(base, [{ action: "close", from: 1, to: 0 }]);
    expect(costsOf(changed)).toEqual([
      [10, 30, 20],
      [Infinity, 36, Infinity],
    ]);
    for (const name of ["from", "to", "cost", "wayIds"])
      expect(changed.edges[name]).toBe(base.edges[name]);
    expect(changed.ids).toBe(base.ids);
  });

  test("a closed link can be opened by a later scenario", () => {
    const closed = applyChanges(town(), [{ action: "close", from: 5, to: 6 }]);
    expect(applyChanges(closed, [{ action: "set", from: "6", to: "5", cost: 10 }])).toEqual(town());
  });

  test("a closed one-way street is not opened both ways by default", () => {
    const closed = applyChanges(avenue(), [{ action: "close", way: 7 }]);
    const open = { action: "set", way: 7, cost: 20 };
    expect(() => applyChanges(closed, [open])).toThrow(/give its direction/);
    expect(applyChanges(closed, [{ ...open, direction: "forward" }])).toEqual(avenue());
  });

  test("a node is new when it is declared, or when links lead through it", () => {
    const base = { ...town(), columns: [{ name: "jobs", values: new Float64Array(16).fill(1) }] };
    const changed = applyChanges(base, [
      { action: "add", from: 0, to: "bridge", cost: 1 },
      { action: "add", from: "bridge", to: 15, cost: 2 },
      { action: "add", from: 3, to: "99", speed: 36 },
      { action: "node", id: "99", at: [550, 0] },
    ]);
    expect(changed.ids.slice(15)).toEqual(["15", "99", "bridge"]);
    expect([...changed.coordinates.x.slice(16)]).toEqual([550, 225]);
    expect([...changed.columns[0].values.slice(15)]).toEqual([1, 0, 0]);
    expect([allCosts(changed)[15][0], allCosts(changed)[3][16]]).toEqual([3, 10]);
  });

  test("ids are matched as text, however large", () => {
    const ids = Float64Array.of(2 ** 40 + 1, 1, -1, 2 ** 53 - 1);
    const close = (from, to) => applyChanges({ ...avenue(), ids }, [{ action: "close", from, to }]);
    expect(closedEdges(close("1099511627777", "1"))).toEqual(["0-1"]);
    expect(closedEdges(close(-1, "9007199254740991"))).toEqual(["2-3"]);
    expect(() => close("01", "-1")).toThrow(/node "01"/);
    const named = { ...avenue(), ids: ["a", "b", "ab", "Å"] };
    expect(closedEdges(applyChanges(named, [{ action: "close", from: "ab", to: "Å" }]))).toEqual([
      "2-3",
    ]);
  });
});

describe("links named by OSM way", () => {
  test.each([
    [
      { way: 9e9, cost: 8 },
      [
        [2, 6, 20],
        [2, 6, Infinity],
      ],
    ],
    [
      { way: 9e9, factor: 0.5, direction: "backward" },
      [
        [10, 30, 20],
        [6, 18, Infinity],
      ],
    ],
    [
      { way: 7, speed: 72 },
      [
        [10, 30, 10],
        [12, 36, Infinity],
      ],
    ],
    [
      { way: 7, speed: 0 },
      [
        [10, 30, Infinity],
        [12, 36, Infinity],
      ],
    ],
  ])("%o", (change, costs) => {
    expect(costsOf(applyChanges(avenue(), [{ action: "set", ...change }]))).toEqual(costs);
  });
});

describe("links drawn on the map", () => {
  test("a rough line closes the street along it and no side street", () => {
    const line = [
      [-4, 156],
      [160, 143],
      [308, 155],
    ];
    expect(closedEdges(applyChanges(town(), [{ action: "close", line }]))).toEqual(["4-5", "5-6"]);
  });

  test("a short line or a point closes the edge that it is on", () => {
    for (const where of [
      {
        line: [
          [200, 2],
          [230, 2],
        ],
      },
      { at: [220, 9] },
    ]) {
      expect(closedEdges(applyChanges(town(), [{ action: "close", ...where }]))).toEqual(["1-2"]);
    }
  });

  test("forward is the way that the line is drawn", () => {
    const change = {
      action: "set",
      line: [
        [400, 1],
        [0, 1],
      ],
      cost: 4,
      direction: "forward",
    };
    expect(costsOf(applyChanges(avenue(), [change]))).toEqual([
      [10, 30, 20],
      [1, 3, Infinity],
    ]);
  });

  test("a new road joins streets part way along, and at a node when it is all but there", () => {
    const changed = applyChanges(town(), [
      {
        action: "add",
        line: [
          [30, -8],
          [200, 200],
          [452, 449],
        ],
        cost: 1,
      },
    ]);
    expect([changed.nodeCount, changed.ids[16], changed.coordinates.x[16]]).toEqual([17, -1, 30]);
    expect([allCosts(changed)[0][15], allCosts(changed)[15][1]]).toEqual([3, 9]);
    expect(pathOf(changed, 25)).toEqual([
      [30, 0],
      [200, 200],
      [450, 450],
    ]);
  });

  test("new roads meet each other, and a declared node, away from any street", () => {
    const changed = applyChanges(town(), [
      {
        action: "add",
        line: [
          [0, 0],
          [0, -900],
        ],
        speed: 36,
      },
      {
        action: "add",
        line: [
          [1, -900],
          [900, -900],
        ],
        speed: 36,
      },
      { action: "node", id: 50, at: [900, -900] },
    ]);
    expect(allCosts(changed)[0][[...changed.ids].indexOf(50)]).toBe(180);
  });

  test("a road over the antimeridian has its true length", () => {
    const nodes = [
      [179.98, 0],
      [179.99, 0],
      [-179.99, 0],
      [-179.98, 0],
    ];
    const base = streets(
      nodes,
      [
        [0, 1, 1],
        [2, 3, 1],
      ],
      { kind: "lonlat" },
    );
    const bridged = applyChanges(base, [{ action: "add", line: [nodes[1], nodes[2]], speed: 3.6 }]);
    expect(allCosts(bridged)[1][2]).toBeCloseTo(0.02 * DEGREE, 2);
    expect(closedEdges(applyChanges(bridged, [{ action: "close", at: [-179.999, 0] }]))).toEqual([
      "1-2",
    ]);
  });

  test("a street stored once for each direction is joined and closed in both", () => {
    const arcs = [
      [0, 1, 10],
      [1, 0, 20],
      [2, 3, 10],
      [3, 2, 10],
    ];
    const base = streets(
      [
        [0, 0],
        [100, 0],
        [0, 900],
        [100, 900],
      ],
      arcs,
      { directed: true },
    );
    const costs = allCosts(
      applyChanges(base, [
        {
          action: "add",
          line: [
            [25, 0],
            [0, 900],
          ],
          cost: 1,
        },
      ]),
    );
    expect([costs[2][0], costs[2][1], costs[0][2], costs[1][2]]).toEqual([6, 8.5, 3.5, 16]);
    expect(closedEdges(applyChanges(base, [{ action: "close", at: [50, 1] }]))).toEqual([
      "0-1",
      "1-0",
    ]);
  });
});

describe("connecting points by a walk", () => {
  test.each([false, true])("is exact and changes no other path (directed: %s)", (directed) => {
    const base = windingTown(5, { side: 3, directed });
    const random = seededRandom(6);
    const [x, y] = [0, 0].map(() => Float64Array.from({ length: 30 }, () => random() * 240 - 20));
    const snapped = createSnapper(base).snap(x, y);
    const { network, nodes } = connectPoints(base, { x, y, snapped }, 0.7);
    const [before, after] = [allCosts(base), allCosts(network)];
    expect(among(after, 9)).toEqual(near(before));

    const { edge, from, to, fraction: f, distance } = snapped;
    const { cost, reverseCost = cost } = base.edges;
    const travel = (e, part) =>
      part === 0 ? 0 : part > 0 ? part * cost[e] : -part * reverseCost[e];
    const between = (a, b) => {
      const exits = [
        [to[a], travel(edge[a], 1 - f[a])],
        [from[a], travel(edge[a], -f[a])],
      ];
      const entries = [
        [from[b], travel(edge[b], f[b])],
        [to[b], travel(edge[b], f[b] - 1)],
      ];
      const round = exits.flatMap(([u, out]) =>
        entries.map(([v, into]) => out + before[u][v] + into),
      );
      const direct = edge[a] === edge[b] ? travel(edge[a], f[b] - f[a]) : Infinity;
      return a === b ? 0 : Math.min(direct, ...round) + 0.7 * (distance[a] + distance[b]);
    };
    const points = [...x.keys()];
    expect(points.map((a) => points.map((b) => after[nodes[a]][nodes[b]]))).toEqual(
      near(points.map((a) => points.map((b) => between(a, b)))),
    );

    const drawn = (net) =>
      total(
        [...net.edges.from.keys()].flatMap((e) =>
          pathOf(net, e).map((at, i, path) =>
            i ? Math.hypot(at[0] - path[i - 1][0], at[1] - path[i - 1][1]) : 0,
          ),
        ),
      );
    expect(drawn(network)).toBeCloseTo(drawn(base) + total(distance), 6);
  });
});

describe("changes of activity", () => {
  const jobs = { name: "jobs", values: new Float64Array(16).fill(10) };
  const changes = [
    { action: "activity", node: 1, value: 3 },
    { action: "activity", node: 1, factor: 2 },
    { action: "activity", at: [290, 10], add: -4, column: "Jobs" },
    { action: "node", id: 16, at: [0, -50] },
    { action: "activity", node: 16, add: 7 },
  ];

  test("reach the node table and placed columns alike", () => {
    const changed = applyChanges({ ...town(), columns: [jobs] }, changes, { column: "jobs" });
    const other = { name: "people", values: jobs.values };
    const [placed, untouched] = changeActivity(changed, changes, [jobs, other]);
    expect([...placed.values]).toEqual([10, 6, 6, ...Array(13).fill(10), 7]);
    expect(changed.columns[0]).toEqual(placed);
    expect([...untouched.values]).toEqual([...jobs.values, 0]);
  });

  test.each([
    [{ node: 1, add: -11 }, /takes 11 from "jobs" at a node that has 10/],
    [{ node: 1, add: 1, column: "job" }, /column "job".*jobs/],
    [{ at: [0, -9000], add: 1 }, /no node within 1600 units/],
  ])("%o is refused", (change, message) => {
    expect(() => changeActivity(town(), [{ action: "activity", ...change }], [jobs])).toThrow(
      message,
    );
  });
});

describe("a wrong change is refused with its place", () => {
  test.each([
    [{ action: "close", from: 0, to: 3 }, /link from "0" to "3", which is not in the network/],
    [{ action: "set", from: 3, to: 2, cost: 1 }, /runs only the other way/],
    [{ action: "close", from: 0, to: 44 }, /node "44"/],
    [{ action: "add", from: 0, to: 44, cost: 1 }, /node "44"/],
    [{ action: "close", way: 8 }, /OSM way 8/],
    [{ action: "close", edge: 3 }, /edge 3/],
    [{ action: "close", at: [0, 900] }, /no link within/],
    [
      {
        action: "close",
        line: [
          [50, -50],
          [50, 50],
        ],
      },
      /none runs/,
    ],
    [
      {
        action: "close",
        line: [
          [0, 0],
          [100, 0],
          [100, 900],
        ],
      },
      /only 1\d% runs/,
    ],
    [
      {
        action: "add",
        line: [
          [0, 0],
          [0, 5000],
        ],
        cost: 1,
      },
      /ends at 0,5000/,
    ],
    [{ action: "node", id: 2 }, /exists already/],
    [{ action: "node", id: 20 }, /no position/],
    [{ action: "set", from: 0, to: 1, cost: -1 }, /-1 for cost/],
    [{ action: "set", from: 0, to: 1, cost: "5" }, /"5" for cost/],
    [{ action: "set", from: 0, to: 1 }, /needs cost/],
    [{ action: "set", from: 0, to: 1, cost: 1, speed: 1 }, /cost as well as speed/],
    [{ action: "close", from: 0 }, /only one of from and to/],
    [{ action: "close", way: 7, colour: "red" }, /"colour"/],
    [{ action: "toString" }, /action "toString"/],
    [null, /action undefined/],
  ])("%j", (change, message) => {
    const apply = () => applyChanges(avenue(), [{ action: "close", way: 7 }, change]);
    expect(apply).toThrow(InputError);
    expect(apply).toThrow(/^Change 2 /);
    expect(apply).toThrow(message);
  });

  test("a one-way change to an undirected network", () => {
    const change = { action: "close", from: 0, to: 1, direction: "forward" };
    expect(() => applyChanges(town(), [change])).toThrow(/undirected/);
  });
});

import { expect, test } from "vitest";
import { describeWithGdal, dump, scratch } from "../../geodata/test/support.js";
import { writeEdgeResult } from "../src/results/edges.js";

const file = scratch();

describeWithGdal("as GDAL reads them", () => {
  test.each([".csv", ".geojson", ".gpkg", ".fgb"])(
    "edges in %s follow their streets",
    async (ending) => {
      const network = {
        nodeCount: 3,
        ids: ["a", "b", "c"],
        coordinates: {
          kind: "lonlat",
          x: Float64Array.of(0, 1, 2),
          y: Float64Array.of(50, 51, 52),
        },
        edges: {
          from: Uint32Array.of(0, 1),
          to: Uint32Array.of(1, 2),
          wayIds: Float64Array.of(7, 8),
          geometry: {
            first: Uint32Array.of(0, 1, 1),
            x: Float64Array.of(0.5),
            y: Float64Array.of(50),
          },
        },
      };
      const path = file(`edges${ending}`);
      await writeEdgeResult(path, {
        network,
        columns: [{ name: "n", values: [1, 4, Number.NaN] }],
      });
      const rows = dump(path)[0].map(({ fields, shape }) => [
        fields.from,
        fields.to,
        Number(fields.way_id),
        Number(fields.n),
        shape.coordinates.flat(),
      ]);
      expect(rows).toEqual([
        ["a", "b", 7, 2.5, [0, 50, 0.5, 50, 1, 51]],
        ["b", "c", 8, 4, [1, 51, 2, 52]],
      ]);
    },
  );
});

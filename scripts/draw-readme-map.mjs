// Draws the README's picture from Ipea's Porto Alegre sample for r5r.
//   node scripts/draw-readme-map.mjs poa.osm.pbf poa_hexgrid.csv OUT.png
import { openModel } from "../packages/model/dist/index.js";

const [extract, file, output] = process.argv.slice(2);
const model = await openModel(extract);
const result = await model.access({
  columns: ["jobs"],
  activity: { file },
  decay: "power:offset=60,exponent=2",
});
await model.close();
await result.write(output, {
  title: "Access to jobs by car in Porto Alegre",
  credit: "Jobs: Ipea, r5r sample data",
  bounds: [-51.252, -30.077, -51.128, -30.012],
  width: 1400,
});

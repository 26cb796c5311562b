// How much of a city's activity a wheelchair user can reach, with the extensions beside this file.
//   node main.js CITY.osm.pbf ACTIVITY.csv COLUMN OUT.csv
import { openModel } from "@hierx/model";
import { comfortableReach, densestFirst, wheelchair } from "./extension.js";

const [extract, file, column, output] = process.argv.slice(2);
if (!output) {
  console.error("Usage: node main.js CITY.osm.pbf ACTIVITY.csv COLUMN OUT.csv");
  process.exit(2);
}

const model = await openModel(extract, { profile: wheelchair, selector: densestFirst });
const result = await model.access({
  activity: { file },
  columns: [column],
  decay: comfortableReach,
});
await result.write(output);
await model.close();

const { rmse } = result.fields[0].error;
console.log(`Wrote ${output}; the measured error is ${(100 * rmse).toFixed(2)}%.`);

import { type AccessResult, exampleTown, type Model, openModel } from "@hierx/model";

const model: Model = await openModel(exampleTown({ radius: 1000 }), { accuracy: "standard" });
const decay = (cost: number): number => Math.exp(-cost / 300);
const result: AccessResult = await model.access({ columns: ["jobs"], decay });
await result.write("access.csv");
const rmse: number | undefined = result.fields[0].error?.rmse;
console.log(JSON.stringify({ nodes: result.fields[0].values.length, rmse }));
// @ts-expect-error Types that had decayed to `any` would let this pass.
export const wrong = () => model.access({ columns: 1 });
await model.close();

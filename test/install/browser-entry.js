import { createGraph, shortestCosts, townNetwork } from "@hierx/graph";
import { buildHierarchy } from "@hierx/hierarchy";
import { createOperator } from "@hierx/operator";

globalThis.runBothMethods = async () => {
  let kernels = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, parts) {
      kernels++;
      return new Instance(...parts);
    },
  });
  const town = townNetwork({ radius: 1500 });
  const graph = createGraph(town);
  const decay = (cost) => Math.exp(-cost / 300);
  const exact = Array.from({ length: graph.nodeCount }, (_, origin) =>
    shortestCosts(graph, origin).reduce((sum, cost, to) => sum + decay(cost) * town.jobs[to], 0),
  );
  const fields = {};
  for (const method of ["adaptive", "layered"]) {
    const operator = await createOperator(await buildHierarchy(graph, { method }), { decay });
    fields[method] = [...(await operator.apply(town.jobs))];
  }
  return { isolated: globalThis.crossOriginIsolated, kernels, exact, fields };
};

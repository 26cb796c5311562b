// A model's routers: from the contraction that came with its stored costs, or else from a new one.
import type { Graph } from "@hierx/graph";
import type { CostSource } from "@hierx/hierarchy/internal";
import type { Router } from "@hierx/sweep";
import { backwards, type Contraction, withTop } from "@hierx/sweep/internal";
import { DIRECTIONS, type Direction } from "../settings.js";

export interface Sources {
  graph(direction: Direction): Graph;
  known(direction: Direction): Promise<CostSource | undefined>;
  adopt(graph: Graph, contraction: Contraction): Promise<Router>;
  create(graph: Graph): Promise<Router>;
}

/** One contraction serves both directions, so it does not matter which is asked for first. */
export class Routers {
  private readonly routers: Partial<Record<Direction, Router>> = {};

  async get(direction: Direction, sources: Sources): Promise<Router> {
    const { routers } = this;
    routers.from ??= await forwardRouter(sources);
    routers[direction] ??= { ...backwards(routers.from), graph: sources.graph(direction) };
    return routers[direction];
  }
}

async function forwardRouter(sources: Sources): Promise<Router> {
  for (const stored of DIRECTIONS) {
    const source = await sources.known(stored);
    if (!source) continue;
    const { contraction, top } = source;
    const router = await sources.adopt(
      sources.graph("from"),
      top ? withTop(contraction, top) : contraction,
    );
    return stored === "from" ? router : backwards(router);
  }
  return sources.create(sources.graph("from"));
}

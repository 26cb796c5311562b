import { type Graph, InputError, type RunOptions, sharedArray, sharedCopy } from "@hierx/graph";
import { inlineScheduler, type Scheduler, type TaskOptions } from "@hierx/parallel";
import type { Contraction } from "@hierx/sweep/internal";
import { checkedPriorities, type RepresentativeSelector } from "./selector.js";
import type { Accuracy, Ratios } from "./store/costs.js";

export interface HierarchyOptions extends RunOptions {
  /** Default `adaptive`. `layered` is the operator of the HierX paper. */
  method?: "adaptive" | "layered";
  /** The nodes that get a result. Default: all. Every node routes either way. */
  origins?: ArrayLike<number>;
  /** The nodes whose activity counts. Default: all. */
  destinations?: ArrayLike<number>;
  /** Nodes that interact exactly with all others, at one search and 4 bytes a node each. */
  pins?: ArrayLike<number>;
  selector?: RepresentativeSelector;
  /**
   * @internal The contraction of this very graph, which saves making it again; or how to get it,
   * which is called once the build is accepted, and runs while the nodes are grouped.
   */
  contraction?: Contraction | (() => Promise<Contraction>);
  /** Bytes for the hierarchy and one operator. A build that would need more is refused early. */
  maxMemory?: number;
  /** Default: the calling thread. The result does not depend on it. */
  scheduler?: Scheduler;

  /** Adaptive. Default `standard`. */
  accuracy?: Accuracy;
  /** Adaptive: multiplies the number of stored costs that the accuracy allows. Default 1. */
  effort?: number;
  /** Adaptive: the activities that will be applied, if known. Others remain valid. */
  activity?: readonly ArrayLike<number>[];
  /** Adaptive: fixed ratios in place of those that `accuracy` would choose. For experiments. */
  ratios?: Ratios;

  /** Layered: the radius of layer 0. Default 3 times the mean edge cost. */
  baseRadius?: number;
  /** Layered: the factor between the radii of successive layers. Default 2. */
  growth?: number;
  /** Layered: a layer stores the pairs within this many of its radii. Default 2. */
  overlap?: number;
  /** Layered: no layer past the first two has fewer representatives. Default 3. */
  minRepresentatives?: number;
}

/** Options after their one validation. */
export interface Settings extends HierarchyOptions {
  scheduler: Scheduler;
  isOrigin: Uint8Array;
  isDestination: Uint8Array;
  pinnedNodes: Uint32Array;
  priorities?: Float64Array;
}

export function taskOptions(
  { signal, onProgress }: RunOptions,
  stage: string,
): TaskOptions<unknown> {
  return { signal, onProgress: (done, total) => onProgress?.({ stage, done, total }) };
}

export function checkNode(node: number, nodeCount: number, role: string): void {
  if (node >>> 0 === node && node < nodeCount) return;
  throw new InputError(`The ${role} ${node} is not a node: nodes run from 0 to ${nodeCount - 1}.`);
}

/** 1 at the listed nodes, or at all when there is no list. */
export function nodeMask(
  nodes: ArrayLike<number> | undefined,
  nodeCount: number,
  role: string,
): Uint8Array {
  const mask = sharedArray(Uint8Array, nodeCount);
  if (!nodes) return mask.fill(1);
  if (nodes.length === 0)
    throw new InputError(`At least one ${role} is needed, but none is given.`);
  for (let i = 0; i < nodes.length; i++) {
    checkNode(nodes[i], nodeCount, role);
    mask[nodes[i]] = 1;
  }
  return mask;
}

function checkChoice(name: string, value: string | undefined, choices: string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError(`The ${name} "${value}" is unknown: choose one of ${choices.join(", ")}.`);
}

function checkNumber(name: string, value: number | undefined, least: number): void {
  if (value === undefined || (Number.isFinite(value) && value > 0 && value >= least)) return;
  const wanted = least > 0 ? `of at least ${least}` : "above 0";
  throw new InputError(`The ${name} must be a number ${wanted}, but is ${value}.`);
}

export function checkSettings(graph: Graph, options: HierarchyOptions): Settings {
  const { nodeCount } = graph;
  checkChoice("method", options.method, ["adaptive", "layered"]);
  checkChoice("accuracy", options.accuracy, ["draft", "standard", "precise"]);
  checkNumber("effort", options.effort, 0);
  checkNumber("origin ratio", options.ratios?.origin, 1);
  checkNumber("destination ratio", options.ratios?.destination, 1);
  checkNumber("base radius", options.baseRadius, 0);
  checkNumber("growth", options.growth, 1.05);
  checkNumber("overlap", options.overlap, 0);
  checkNumber("least number of representatives", options.minRepresentatives, 1);
  if (options.maxMemory !== Infinity) checkNumber("memory limit", options.maxMemory, 0);
  if (options.activity?.some((values) => values.length !== nodeCount)) {
    throw new InputError(`An activity must have one value for each of the ${nodeCount} nodes.`);
  }
  const isOrigin = nodeMask(options.origins, nodeCount, "origin");
  const wanted = nodeMask(options.destinations, nodeCount, "destination");
  let same = true;
  for (let node = 0; same && node < nodeCount; node++) same = wanted[node] === isOrigin[node];
  const pins = [...new Set(Array.from(options.pins ?? []))];
  for (const pin of pins) checkNode(pin, nodeCount, "pinned node");
  return {
    ...options,
    scheduler: options.scheduler ?? inlineScheduler,
    isOrigin,
    isDestination: same ? isOrigin : wanted,
    pinnedNodes: sharedCopy(Uint32Array, pins),
    priorities: options.selector && checkedPriorities(options.selector, graph),
  };
}

/** The nodes at which a mask is set. */
export function nodesOf(mask: Uint8Array): Uint32Array {
  const nodes = new Uint32Array(mask.length);
  let count = 0;
  for (let node = 0; node < mask.length; node++) if (mask[node]) nodes[count++] = node;
  return sharedCopy(Uint32Array, nodes.subarray(0, count));
}

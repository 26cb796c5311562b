import { seededRandom } from "../../packages/graph/dist/index.js";
import { networkGraph, readNetwork } from "../../packages/io/dist/index.js";

/** Log-normal values on a share of the nodes, times log-normal factors on squares of several sizes. */
function patchy({ nodeCount, coordinates }, { share, sigma, patches }, random) {
  const logNormal = (spread) =>
    Math.exp(spread * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()));
  const { x, y, kind } = coordinates;
  const metres = kind === "lonlat" ? 111_000 : 1;
  const factors = new Map();
  return new Float64Array(nodeCount).map((_, node) => {
    let value = random() < share ? logNormal(sigma) : 0;
    for (const [side, spread] of patches) {
      const key = [side, ...[x, y].map((axis) => Math.floor((axis[node] * metres) / side))].join();
      if (!factors.has(key)) factors.set(key, logNormal(spread));
      value *= factors.get(key);
    }
    return value;
  });
}

/** The network with `population` and `jobs`, which are seeded and patchy where it has none. */
export function withActivity(network) {
  if (network.columns.some(({ name }) => name === "population")) return network;
  const random = seededRandom(1);
  const kinds = {
    population: { share: 0.69, sigma: 0.7, patches: [[1000, 0.5]] },
    jobs: {
      share: 0.2,
      sigma: 1.2,
      patches: [
        [500, 1],
        [4000, 0.6],
      ],
    },
  };
  const columns = Object.entries(kinds).map(([name, kind]) => ({
    name,
    values: patchy(network, kind, random),
  }));
  return { ...network, columns };
}

export const columnOf = ({ columns }, wanted) => columns.find(({ name }) => name === wanted).values;

/** `source` is a path, or an OSM extract and a profile as `city.osm.pbf@walk`. */
export async function loadNetwork(source) {
  const [path, profile] = source.split("@");
  const network = withActivity((await readNetwork(path, profile && { profile })).network);
  return { network, graph: networkGraph(network) };
}

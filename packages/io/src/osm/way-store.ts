import { totalmem } from "node:os";
import type { StageOptions } from "@hierx/geodata/internal/base";
import { NumberList } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { IdSet } from "./id-set.js";
import { isOnEarth, type OsmSource, type OsmWay, type Tags } from "./objects.js";

/** In `lat`, for a point that a way names but the file does not hold. */
export const MISSING = -(2 ** 31);

// Somewhat below what the benchmark measures at its peak, so that nothing that fits is refused.
const BYTES_PER_REF = 30;
const MOST_REFS = 2 ** 31 - 1;

const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** Ways with the place of each of their points. A point is an OSM node, numbered densely. */
export interface LocatedWays {
  wayIds: Float64Array;
  /** The points of way `w` are `points[first[w]]` up to `points[first[w + 1]]`. */
  first: Uint32Array;
  points: Uint32Array;
  /** Each point's OSM id, ascending. */
  pointIds: Float64Array;
  lon: Int32Array;
  lat: Int32Array;
}

/** Gathers the ways that matter in one pass, so that the next keeps only the nodes that they use. */
export class WayStore {
  private readonly wayIds = new NumberList(Float64Array);
  private readonly first = new NumberList(Uint32Array);
  private refs = new NumberList(Float64Array);
  /** Position in `refs`, lon and lat, for files that store locations on their ways. */
  private inline = new NumberList(Int32Array);

  constructor(
    private readonly path: string,
    private readonly memory = machineMemory(),
  ) {
    this.first.push(0);
  }

  get count(): number {
    return this.wayIds.length;
  }

  /** Returns the way's number. A node given twice in a row counts once. */
  add({ id, nodes: { ids, lon, lat } }: OsmWay): number {
    const { refs, inline } = this;
    if (refs.length + ids.length > Math.min(MOST_REFS, this.memory / BYTES_PER_REF)) {
      throw new InputError(
        `${this.path} is too large to read in this machine's ${(this.memory / 1e9).toFixed(1)} GB of memory; cut a smaller area with \`osmium extract\`.`,
      );
    }
    const kept = refs.reserve(ids.length);
    for (let i = 0; i < ids.length; i++) {
      if (i > 0 && ids.values[i] === ids.values[i - 1]) continue;
      if (lon.length > 0 && isOnEarth(lon.values[i], lat.values[i])) {
        inline.push(refs.length);
        inline.push(lon.values[i]);
        inline.push(lat.values[i]);
      }
      kept[refs.length++] = ids.values[i];
    }
    this.first.push(this.refs.length);
    this.wayIds.push(id);
    return this.count - 1;
  }

  /** Streams the file's nodes, and empties the store. `onTags` sees the points that have tags. */
  async locate(
    source: OsmSource,
    options: StageOptions,
    onTags?: (point: number, tags: Tags) => void,
  ): Promise<LocatedWays> {
    const { wanted, points } = this.numberPoints();
    const lon = new Int32Array(wanted.ids.length);
    const lat = new Int32Array(wanted.ids.length).fill(MISSING);
    for (let i = 0, { values, length } = this.inline; i < length; i += 3) {
      lon[points[values[i]]] = values[i + 1];
      lat[points[values[i]]] = values[i + 2];
    }
    this.inline = new NumberList(Int32Array);
    await source.scan(
      {
        nodes(batch): void {
          const { values: ids, length } = batch.ids;
          for (let i = 0; i < length; i++) {
            const point = wanted.indexOf(ids[i]);
            if (point < 0) continue;
            lon[point] = batch.lon.values[i];
            lat[point] = batch.lat.values[i];
            const tags = onTags && batch.tagsOf(i);
            if (tags) onTags(point, tags);
          }
        },
      },
      options,
    );
    const [wayIds, first] = [this.wayIds.take(), this.first.take()];
    return { wayIds, first, points, pointIds: wanted.ids, lon, lat };
  }

  private numberPoints(): { wanted: IdSet; points: Uint32Array } {
    const refs = this.refs.view();
    this.refs = new NumberList(Float64Array);
    const wanted = new IdSet(refs);
    const points = new Uint32Array(refs.length);
    for (let i = 0; i < refs.length; i++) points[i] = wanted.indexOf(refs[i]);
    return { wanted, points };
  }
}

/** 1 for each id that occurs again later, as happens in extracts that were joined with overlap. */
export function supersededIds(ids: Float64Array): Uint8Array {
  const superseded = new Uint8Array(ids.length);
  if (ids.every((id, i) => i === 0 || id > ids[i - 1])) return superseded;
  const set = new IdSet(ids);
  const seen = new Uint8Array(set.ids.length);
  for (let i = ids.length - 1; i >= 0; i--) {
    const index = set.indexOf(ids[i]);
    superseded[i] = seen[index];
    seen[index] = 1;
  }
  return superseded;
}

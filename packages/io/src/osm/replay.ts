import { NumberList } from "@hierx/geodata/internal/base";
import type { OsmRelation, OsmSource, OsmVisitor, Points, Tags } from "./objects.js";

/** A city's worth of nodes and references to them. */
const MOST_POINTS = 2_000_000;

const emptyPoints = (): Points => ({
  ids: new NumberList(Float64Array),
  lon: new NumberList(Float64Array),
  lat: new NumberList(Float64Array),
});

function append(to: Points, from: Points): void {
  for (const part of ["ids", "lon", "lat"] as const) {
    for (let i = 0; i < from[part].length; i++) to[part].push(from[part].values[i]);
  }
}

class Recording {
  size = 0;
  private readonly nodes = emptyPoints();
  private readonly nodeTags = new Map<number, Tags>();
  private readonly ways: { id: number; tags: Tags; parts: Float64Array[] }[] = [];
  private readonly relations: OsmRelation[] = [];

  readonly visitor: Required<OsmVisitor> = {
    nodes: (batch) => {
      for (let i = 0; i < batch.ids.length; i++) {
        const tags = batch.tagsOf(i);
        if (tags) this.nodeTags.set(this.nodes.ids.length + i, tags);
      }
      append(this.nodes, batch);
      this.size += batch.ids.length;
    },
    way: ({ id, tags, nodes: { ids, lon, lat } }) => {
      const lists = lon.length > 0 ? [ids, lon, lat] : [ids];
      this.ways.push({ id, tags, parts: lists.map((list) => list.view().slice()) });
      this.size += ids.length + 1;
    },
    relation: (relation) => {
      this.relations.push(relation);
      this.size += relation.ways.length + 1;
    },
  };

  play(visitor: OsmVisitor): void {
    visitor.nodes?.({ ...this.nodes, tagsOf: (index) => this.nodeTags.get(index) });
    const nodes = emptyPoints();
    for (const { id, tags, parts } of visitor.way ? this.ways : []) {
      for (const [at, list] of [nodes.ids, nodes.lon, nodes.lat].entries()) {
        list.length = 0;
        for (const value of parts[at] ?? []) list.push(value);
      }
      visitor.way?.({ id, tags, nodes });
    }
    for (const relation of this.relations) visitor.relation?.(relation);
  }
}

/**
 * For a source that is slow to parse, and that gives each object tags of its own: keeps what the
 * first scan finds, unless that is much, and answers later scans from it.
 */
export function replayed(source: OsmSource): OsmSource {
  let kept: Recording | undefined;
  let isFirst = true;
  return {
    path: source.path,
    async scan(visitor, options): Promise<void> {
      options.signal?.throwIfAborted();
      if (kept) return kept.play(visitor);
      if (!isFirst) return source.scan(visitor, options);
      isFirst = false;
      let recording: Recording | undefined = new Recording();
      const keeper = (): Required<OsmVisitor> | undefined => {
        if (recording && recording.size > MOST_POINTS) recording = undefined;
        return recording?.visitor;
      };
      const both: OsmVisitor = {
        nodes(batch) {
          keeper()?.nodes(batch);
          visitor.nodes?.(batch);
        },
        way(way) {
          keeper()?.way(way);
          visitor.way?.(way);
        },
        relation(relation) {
          keeper()?.relation(relation);
          visitor.relation?.(relation);
        },
      };
      await source.scan(both, options);
      kept = recording;
    },
  };
}

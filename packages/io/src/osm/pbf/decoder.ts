import { NumberList } from "@hierx/geodata/internal/base";
import {
  isOnEarth,
  type NodeBatch,
  type OsmVisitor,
  type OsmWay,
  type Points,
  type Tags,
} from "../objects.js";
import { BYTES, Cursor, Damage, field, VARINT } from "./cursor.js";
import { BlockTags, StringTable } from "./strings.js";

// Bits for the kinds of object that a block holds.
export const NODES = 1;
export const WAYS = 2;
export const RELATIONS = 4;

const WAY_MEMBER = 1;
const NANODEGREES_PER_UNIT = 100;

const list = (): NumberList => new NumberList(Float64Array);

function clear({ ids, lon, lat }: Points): void {
  ids.length = 0;
  lon.length = 0;
  lat.length = 0;
}

/** Decodes data blocks for a visitor, into lists that it reuses. Field numbers are osmformat.proto's. */
export class BlockDecoder {
  private readonly strings = new StringTable();
  private readonly tags = new BlockTags(this.strings);
  private readonly way: OsmWay = {
    id: 0,
    tags: this.tags,
    nodes: { ids: list(), lon: list(), lat: list() },
  };
  private readonly batch: NodeBatch = {
    ids: list(),
    lon: list(),
    lat: list(),
    tagsOf: (index) => this.nodeTags(index),
  };
  /** Key, value, key, value, ..., 0 for each node of the batch; empty if none has tags. */
  private readonly tagStream = list();
  private readonly firstTag = list();
  private grid = { step: NANODEGREES_PER_UNIT, lat: 0, lon: 0 };

  constructor(private readonly visitor: OsmVisitor) {}

  /** Returns the kinds that the block holds, visited or not. */
  decode(bytes: Buffer): number {
    const cursor = new Cursor(bytes);
    const end = bytes.length;
    const groups: Buffer[] = [];
    let table: Buffer | undefined;
    this.grid = { step: NANODEGREES_PER_UNIT, lat: 0, lon: 0 };
    while (cursor.before(end)) {
      const key = cursor.integer();
      if (key === field(1, BYTES)) table = cursor.slice(end);
      else if (key === field(2, BYTES)) groups.push(cursor.slice(end));
      else if (key === field(17, VARINT)) this.grid.step = cursor.integer();
      else if (key === field(19, VARINT)) this.grid.lat = cursor.integer();
      else if (key === field(20, VARINT)) this.grid.lon = cursor.integer();
      else cursor.skip(key, end);
    }
    if (!table) throw new Damage("it has no string table");
    if (this.grid.step <= 0) throw new Damage("its coordinates have no scale");
    this.strings.load(new Cursor(table), table.length);
    return groups.reduce((kinds, group) => kinds | this.group(new Cursor(group), group.length), 0);
  }

  private group(cursor: Cursor, end: number): number {
    const { visitor } = this;
    let kinds = 0;
    while (cursor.before(end)) {
      const key = cursor.integer();
      const stop = cursor.enter(end);
      if (key === field(3, BYTES)) {
        kinds |= WAYS;
        if (visitor.way) visitor.way(this.readWay(cursor, stop));
      } else if (key === field(1, BYTES)) {
        kinds |= NODES;
        if (visitor.nodes) this.plainNode(cursor, stop);
      } else if (key === field(2, BYTES)) {
        kinds |= NODES;
        if (visitor.nodes) this.denseNodes(cursor, stop);
      } else if (key === field(4, BYTES)) {
        kinds |= RELATIONS;
        if (visitor.relation) this.relation(cursor, stop);
      } else if (key !== field(5, BYTES)) {
        throw new Damage("it holds an unknown kind of object");
      }
      cursor.at = stop;
    }
    this.flushNodes();
    return kinds;
  }

  private plainNode(cursor: Cursor, end: number): void {
    const { batch, tags, tagStream } = this;
    const count = batch.ids.length + 1;
    tags.clear();
    while (cursor.before(end)) {
      const key = cursor.integer();
      if (key === field(1, VARINT)) batch.ids.push(cursor.zigzag());
      else if (key === field(8, VARINT)) batch.lat.push(cursor.zigzag());
      else if (key === field(9, VARINT)) batch.lon.push(cursor.zigzag());
      else this.tagField(cursor, key, end);
    }
    if (batch.ids.length !== count || batch.lon.length !== count || batch.lat.length !== count) {
      throw new Damage("a node lacks its id or position");
    }
    tags.check();
    for (let i = 0; i < tags.keys.length; i++) {
      tagStream.push(tags.keys.values[i]);
      tagStream.push(tags.values.values[i]);
    }
    tagStream.push(0);
  }

  private denseNodes(cursor: Cursor, end: number): void {
    this.flushNodes();
    const { ids, lon, lat } = this.batch;
    while (cursor.before(end)) {
      const key = cursor.integer();
      if (key === field(1, BYTES)) cursor.deltas(end, ids);
      else if (key === field(8, BYTES)) cursor.deltas(end, lat);
      else if (key === field(9, BYTES)) cursor.deltas(end, lon);
      else if (key === field(10, BYTES)) cursor.integers(end, this.tagStream);
      else cursor.skip(key, end);
    }
    if (lon.length !== ids.length || lat.length !== ids.length) {
      throw new Damage("a node lacks its id or position");
    }
    this.flushNodes();
  }

  private flushNodes(): void {
    const { batch, tagStream, firstTag } = this;
    const count = batch.ids.length;
    if (count > 0) {
      this.toUnits(batch);
      const [lon, lat, stream] = [batch.lon.values, batch.lat.values, tagStream.view()];
      const first = firstTag.reserve(count);
      for (let node = 0, at = 0; node < count; node++, at++) {
        if (!isOnEarth(lon[node], lat[node])) {
          throw new Damage(`node ${batch.ids.values[node]} lies off the globe`);
        }
        first[node] = -1;
        if (stream.length === 0) continue;
        if (stream[at] !== 0) first[node] = at;
        while (at < stream.length && stream[at] !== 0) at += 2;
        if (at >= stream.length) throw new Damage("the tags of its nodes end early");
      }
      this.visitor.nodes?.(batch);
    }
    clear(batch);
    tagStream.length = 0;
  }

  private nodeTags(index: number): Tags | undefined {
    const first = this.firstTag.values[index];
    if (first < 0) return undefined;
    const { tags } = this;
    const stream = this.tagStream.values;
    tags.clear();
    for (let at = first; stream[at] !== 0; at += 2) {
      tags.keys.push(stream[at]);
      tags.values.push(stream[at + 1]);
    }
    return tags;
  }

  private toUnits({ lon, lat }: Points): void {
    const { grid } = this;
    if (grid.step === NANODEGREES_PER_UNIT && grid.lon === 0 && grid.lat === 0) return;
    for (let i = 0; i < lon.length; i++) {
      lon.values[i] = Math.round((grid.lon + grid.step * lon.values[i]) / NANODEGREES_PER_UNIT);
      lat.values[i] = Math.round((grid.lat + grid.step * lat.values[i]) / NANODEGREES_PER_UNIT);
    }
  }

  private tagField(cursor: Cursor, key: number, end: number): void {
    if (key === field(2, BYTES)) cursor.integers(end, this.tags.keys);
    else if (key === field(3, BYTES)) cursor.integers(end, this.tags.values);
    else if (key === field(2, VARINT) || key === field(8, VARINT)) {
      throw new Damage("a list is not packed");
    } else cursor.skip(key, end);
  }

  private readWay(cursor: Cursor, end: number): OsmWay {
    const { way } = this;
    const { ids, lon, lat } = way.nodes;
    way.id = Number.NaN;
    this.tags.clear();
    clear(way.nodes);
    while (cursor.before(end)) {
      const key = cursor.integer();
      if (key === field(1, VARINT)) way.id = cursor.integer();
      else if (key === field(8, BYTES)) cursor.deltas(end, ids);
      else if (key === field(9, BYTES)) cursor.deltas(end, lat);
      else if (key === field(10, BYTES)) cursor.deltas(end, lon);
      else this.tagField(cursor, key, end);
    }
    this.tags.check();
    if (Number.isNaN(way.id)) throw new Damage("a way has no id");
    if (lon.length !== lat.length || (lon.length > 0 && lon.length !== ids.length)) {
      throw new Damage(`way ${way.id} has more or fewer positions than nodes`);
    }
    this.toUnits(way.nodes);
    return way;
  }

  private relation(cursor: Cursor, end: number): void {
    const { tags } = this;
    // A way's lists are idle here, so they hold the three columns of members.
    const { ids, lon: roles, lat: types } = this.way.nodes;
    let id = Number.NaN;
    tags.clear();
    clear(this.way.nodes);
    while (cursor.before(end)) {
      const key = cursor.integer();
      if (key === field(1, VARINT)) id = cursor.integer();
      else if (key === field(8, BYTES)) cursor.integers(end, roles);
      else if (key === field(9, BYTES)) cursor.deltas(end, ids);
      else if (key === field(10, BYTES)) cursor.integers(end, types);
      else this.tagField(cursor, key, end);
    }
    tags.check();
    if (Number.isNaN(id) || roles.length !== ids.length || types.length !== ids.length) {
      throw new Damage("a relation is incomplete");
    }
    const ways = [];
    for (let i = 0; i < ids.length; i++) {
      if (types.values[i] !== WAY_MEMBER) continue;
      ways.push({ id: ids.values[i], role: this.strings.at(roles.values[i]) });
    }
    this.visitor.relation?.({ id, tags, ways });
  }
}

import { open } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { quoted, type StageOptions } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { OsmSource, OsmVisitor } from "../objects.js";
import { type Block, explainDamage, listBlocks, unpackBlock } from "./blocks.js";
import { BYTES, Cursor, field } from "./cursor.js";
import { BlockDecoder, NODES, RELATIONS, WAYS } from "./decoder.js";

const BLOCKS_AHEAD = 6;
const FEATURES = new Set(["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"]);

export const HISTORY_ADVICE =
  "holds the edit history, not one state of the map; make a snapshot with `osmium time-filter`";

function checkFeatures(path: string, header: Buffer): void {
  const cursor = new Cursor(header);
  while (cursor.before(header.length)) {
    const key = cursor.integer();
    if (key !== field(4, BYTES)) {
      cursor.skip(key, header.length);
      continue;
    }
    const feature = cursor.slice(header.length).toString();
    if (feature === "HistoricalInformation") throw new InputError(`${path} ${HISTORY_ADVICE}.`);
    if (!FEATURES.has(feature)) {
      throw new InputError(
        `${path} needs the unknown PBF feature ${quoted(feature)}; write it again with \`osmium cat\`.`,
      );
    }
  }
}

/** The first scan learns what each block holds; later ones unpack only the blocks that they need. */
export function pbfSource(path: string): OsmSource {
  let blocks: Block[] | undefined;
  const kindsIn = new Map<Block, number>();

  /** Decodes the chosen blocks in their order, for as long as `goesOn` says. */
  async function visitBlocks(
    choose: (all: Block[]) => Block[],
    visitor: OsmVisitor,
    { stage, onProgress, signal }: StageOptions,
    goesOn: (block: Block, kinds: number) => boolean,
  ): Promise<void> {
    const decoder = new BlockDecoder(visitor);
    const handle = await open(path);
    const unpacking: Promise<Buffer>[] = [];
    try {
      const file = { path, descriptor: handle.fd, size: (await handle.stat()).size };
      blocks ??= listBlocks(file);
      const due = choose(blocks);
      for (const [index, block] of due.entries()) {
        for (const next of due.slice(index + unpacking.length, index + BLOCKS_AHEAD)) {
          const unpacked = unpackBlock(file, next);
          unpacked.catch(() => {}); // Reported when its turn comes.
          unpacking.push(unpacked);
        }
        // Blocks that are ready would otherwise follow each other without letting an abort in.
        await setImmediate();
        signal?.throwIfAborted();
        try {
          const bytes = (await unpacking.shift()) as Buffer;
          if (block.type === "OSMHeader") checkFeatures(path, bytes);
          if (!goesOn(block, block.type === "OSMData" ? decoder.decode(bytes) : 0)) return;
        } catch (error) {
          throw explainDamage(path, block.offset, error);
        }
        onProgress?.({ stage, done: index + 1, total: due.length });
      }
    } finally {
      await handle.close();
    }
  }

  return {
    path,
    scan(visitor, options): Promise<void> {
      const wanted =
        (visitor.nodes ? NODES : 0) | (visitor.way ? WAYS : 0) | (visitor.relation ? RELATIONS : 0);
      const choose = (all: Block[]): Block[] =>
        all.filter((block) => (kindsIn.get(block) ?? wanted) & wanted);
      return visitBlocks(choose, visitor, options, (block, kinds) => {
        kindsIn.set(block, kinds);
        return true;
      });
    },
    takeLastRelations(relation, options): Promise<void> {
      // The header first, since it may say that the rest cannot be read.
      const choose = ([header, ...rest]: Block[]): Block[] => [header, ...rest.reverse()];
      return visitBlocks(choose, { relation }, options, (block, kinds) => {
        kindsIn.set(block, kinds & ~RELATIONS);
        return (kinds & ~RELATIONS) === 0;
      });
    },
  };
}

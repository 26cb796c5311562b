// Saving and opening. Each version of the format has its own files here, and the newest is written.
import { InputError, type RunOptions } from "@hierx/graph";
import { type ReadOptions, writeContainer } from "@hierx/io";
import { openContainer } from "@hierx/io/internal";
import type { Contents } from "./contents.js";
import { Misshapen } from "./shape.js";
import { decodeModel, encodeModel, KIND } from "./v1.js";

/** A smaller file is read whole and let go, which takes under a tenth of a second. */
const LAZY_FROM_BYTES = 2 ** 25;

/** Writes the hierarchies that are in memory. */
export function saveContents(path: string, contents: Contents, run: RunOptions): Promise<void> {
  return writeContainer(path, encodeModel(contents), run);
}

/** The caller closes the `file` of what it gets. */
export async function readContents(path: string, options: ReadOptions): Promise<Contents> {
  const container = await openContainer(path);
  try {
    if ((container.outline as { kind?: unknown } | null)?.kind !== KIND) {
      throw new InputError(
        `${path} is not a hierx model but other saved data; make one with \`buildModel\`.`,
      );
    }
    const contents = await decodeModel(container, options);
    if (container.fileBytes < LAZY_FROM_BYTES) {
      await container.load(container.outline, options);
      await container.verify(options);
      container.close();
    }
    return contents;
  } catch (error) {
    container.close();
    if (!(error instanceof Misshapen)) throw error;
    throw new InputError(`${path} is damaged: ${error.message}; build it again.`);
  }
}

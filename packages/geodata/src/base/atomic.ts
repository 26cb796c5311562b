import { constants, existsSync, renameSync, rmSync } from "node:fs";
import { access, chmod, mkdir, mkdtemp, open, realpath, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, type RunOptions } from "@hierx/graph";
import { removedOnExit } from "./leftovers.js";

type Write = (temporaryPath: string) => Promise<void>;

function explain(path: string, error: unknown): unknown {
  const refusal = (reason: string): Error =>
    new InputError(`${path} cannot be written: ${reason}.`);
  switch ((error as NodeJS.ErrnoException)?.code) {
    case "ENOSPC":
    case "EDQUOT":
    case "EFBIG":
      return new Error(
        `${path} was not written, since the disk is full or limits its size; free some space or choose another place.`,
        { cause: error },
      );
    case "EACCES":
    case "EROFS":
      return refusal("permission was denied; choose another place");
    case "EPERM":
    case "EBUSY":
      return refusal("it is protected or open in another program; close it or choose another name");
    case "ENOTDIR":
    case "EEXIST":
      return refusal("part of its path is a file; choose another place");
    case "ENAMETOOLONG":
      return refusal("its name is too long; shorten it");
    default:
      return error;
  }
}

const statIfAny = (path: string) =>
  stat(path).catch((error) => {
    if (error.code !== "ENOENT") throw error;
  });

/** Refuses a path that cannot take a file, so that a long run does not end in that news. */
export async function checkWritable(path: string): Promise<void> {
  try {
    const existing = await statIfAny(path);
    if (existing && !existing.isFile()) {
      const what = existing.isDirectory() ? "a folder" : "not an ordinary file";
      throw new InputError(`${path} is ${what}; name a file to write.`);
    }
    let folder = dirname(resolve(path));
    while (!(await statIfAny(folder)) && folder !== dirname(folder)) folder = dirname(folder);
    await access(folder, constants.W_OK);
  } catch (error) {
    throw explain(path, error);
  }
}

/** SQLite pairs these with a database by name alone, and would replay an old one over a new file. */
const SQLITE_LOGS = ["-wal", "-shm", "-journal"];

interface Move {
  path: string;
  temporary: string;
  target: string;
  release(): void;
}

/**
 * Moves the files into place, or after a failure leaves the older ones as they were. It does not
 * yield, so Ctrl-C cannot come between two of them.
 */
function moveAll(moves: readonly Move[]): void {
  const undo: (() => void)[] = [];
  const setAside = (old: string, aside: string): boolean => {
    if (!existsSync(old)) return false;
    renameSync(old, aside);
    undo.push(() => renameSync(aside, old));
    return true;
  };
  for (const move of moves) {
    const { path, temporary, target } = move;
    try {
      if (/\.gpkg$/i.test(path)) {
        for (const ending of SQLITE_LOGS) setAside(target + ending, temporary + ending);
      }
      // The last file replaces its elder in one step, since nothing can fail after it.
      if (move !== moves.at(-1) && !setAside(target, `${temporary}~`))
        undo.push(() => rmSync(target, { force: true }));
      renameSync(temporary, target);
    } catch (error) {
      for (const step of undo.reverse()) step();
      throw explain(path, error);
    }
  }
}

/** Writes several files, and replaces none of the old ones until all the new ones are whole. */
export async function writeAllAtomically(
  files: readonly { path: string; write: Write }[],
  { signal }: RunOptions = {},
): Promise<void> {
  const moves: Move[] = [];
  let current = "";
  try {
    for (const { path, write } of files) {
      current = path;
      signal?.throwIfAborted();
      await checkWritable(path);
      const existing = await statIfAny(path);
      // Through a symbolic link, so that the link stays one.
      const target = existing ? await realpath(path) : path;
      await mkdir(dirname(target), { recursive: true });
      // A folder, so that whatever else a writer leaves there, such as SQLite's lock, goes with it.
      const folder = await mkdtemp(join(dirname(target), ".hierx-unfinished-"));
      const temporary = join(folder, basename(target));
      moves.push({ path, temporary, target, release: removedOnExit(folder) });
      await write(temporary);
      // Some file systems report a full disk only now; and a crash must not leave a hollow file.
      const file = await open(temporary, "r+");
      await file.sync().finally(() => file.close());
      if (existing) await chmod(temporary, existing.mode).catch(() => {});
    }
    signal?.throwIfAborted();
    moveAll(moves);
  } catch (error) {
    throw explain(current, error);
  } finally {
    for (const { temporary, release } of moves) {
      await rm(dirname(temporary), { force: true, recursive: true }).catch(() => {});
      release();
    }
  }
}

/**
 * Has `write` make the file in a temporary folder beside `path`, then moves it into place. After
 * an error, an abort or Ctrl-C, nothing new is left and an older file is as it was.
 */
export function writeAtomically(path: string, write: Write, options?: RunOptions): Promise<void> {
  return writeAllAtomically([{ path, write }], options);
}

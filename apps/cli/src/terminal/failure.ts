import { inFlags } from "./flags.js";

/** Thrown by the command line's own checks. By name it is the libraries' `InputError`. */
export class UsageError extends Error {
  override name = "InputError";
}

/** The reason with which Ctrl-C or SIGTERM cancels a command. */
export class Interrupted extends Error {
  override name = "Interrupted";
}

/** Faults of the machine or of a path: the system's code, its meaning, and the exit code. */
const SYSTEM_FAULTS: Record<string, [string, number]> = {
  ENOENT: ["there is no such file or folder", 2],
  ENOTDIR: ["part of that path is a file, not a folder", 2],
  EISDIR: ["it is a folder, and a file is needed", 2],
  EACCES: ["permission was denied", 2],
  EPERM: ["permission was denied", 2],
  EROFS: ["the disk is read-only", 2],
  ENOSPC: ["the disk is full; free some space and run again", 1],
  EDQUOT: ["the disk quota is used up; free some space and run again", 1],
  EFBIG: ["it would be larger than this disk allows", 1],
};

/** Names and ids from users' files must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");
}

function explain(error: unknown): [string, number] {
  if (!(error instanceof Error)) return [String(error), 1];
  if (error.name === "InputError") return [error.message, 2];
  if (error instanceof Interrupted) return [error.message, 1];
  const { code = "", path = "the file" } = error as NodeJS.ErrnoException;
  const fault = SYSTEM_FAULTS[code];
  if (fault) return [`Cannot use ${path}: ${fault[0]}.`, fault[1]];
  return [`${error.message} (Set HIERX_DEBUG=1 to see where this happened.)`, 1];
}

/** Prints one sentence and gives the exit code: 2 for bad usage or input, else 1. */
export function reportFailure(error: unknown): number {
  const [message, exitCode] = explain(error);
  console.error(`error: ${printable(inFlags(message))}`);
  if (process.env.HIERX_DEBUG) console.error(error);
  return exitCode;
}

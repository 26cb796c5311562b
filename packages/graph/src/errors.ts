/** The caller's data or settings are wrong. The message is one sentence meant for the user. */
export class InputError extends Error {
  override name = "InputError";

  // By name, since errors that cross a worker boundary lose their prototype.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === "InputError";
  }
}

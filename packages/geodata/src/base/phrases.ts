/** Text from a file, made short and plain enough to stand in a one-line message. */
export const quoted = (text: string, limit = 80): string =>
  JSON.stringify(text.length > limit ? `${text.slice(0, limit)}…` : text);

export function listed(names: readonly string[], limit = 20): string {
  const shown = names.slice(0, limit).map((name) => quoted(name, 120));
  return shown.join(", ") + (names.length > limit ? ` and ${names.length - limit} more` : "");
}

export const counted = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;

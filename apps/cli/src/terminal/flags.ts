// The packages write an option as `costColumn` or `method: "exact"`. Here it becomes a flag.
import type { Command, Option } from "commander";

/** Library names whose flag is not the same words with hyphens. */
const IRREGULAR = new Map([
  ["pins", "--pin"],
  ["columns", "--column"],
  ["name", "--scenario"],
  ["directed: false", "--undirected"],
  ["limits.uploadBytes", "--max-upload"],
  ["limits.jobs", "--max-jobs"],
  ["limits.cacheBytes", "--cache"],
  ["baseMap.attribution", "--base-map-credit"],
  ["buildModel", "hierx build"],
]);

const MENTION = /(the network's )?`([A-Za-z][\w.]*)(?:: ([^`]+))?`/g;

function optionsOf(command: Command): Option[] {
  return [...command.options, ...command.commands.flatMap(optionsOf)];
}

/** `origins.id` is `--origins-id`, and `activity.maxSnap` is `--max-snap`. */
function candidates(name: string): string[] {
  const joined = name.replace(/\.(\w)/g, (_, letter: string) => letter.toUpperCase());
  return [joined, name.slice(name.lastIndexOf(".") + 1)];
}

/** A value of JavaScript as it is typed in a shell. */
function asArgument(value: string): string {
  const plain = value.replace(/^\[(.*)\]$/, (_, items: string) => items.replaceAll(", ", ","));
  const bare = plain.replaceAll('"', "");
  return /^[\w.,:=+/@%-]+$/.test(bare) ? bare : `"${bare}"`;
}

function flagFor(options: readonly Option[], name: string, value?: string): string | undefined {
  const whole = IRREGULAR.get(`${name}: ${value}`);
  if (whole) return whole;
  const named = candidates(name).flatMap((candidate) =>
    options.filter((option) => option.attributeName() === candidate),
  );
  const option = named.find(({ negate }) => negate === (value === "false")) ?? named[0];
  const flag = IRREGULAR.get(name) ?? option?.long;
  const isSwitch = value === undefined || value === "true" || value === "false";
  return flag === undefined || isSwitch ? flag : `${flag} ${asArgument(value)}`;
}

/** Whether a message begins with the command's network, and not with another of its files. */
function isAboutSource(message: string, command: Command): boolean {
  const [source] = command.args;
  if (!source || !message.startsWith(source)) return false;
  const others = Object.values(command.opts()).flat();
  return !others.some(
    (other) =>
      typeof other === "string" && other.length >= source.length && message.startsWith(other),
  );
}

/**
 * A package's message with its options as flags. Anything else in backticks stays. The library has
 * one name, `crs`, for what are two flags: it is the network's if the message says so or is about
 * that file.
 */
export function withFlags(message: string, command: Command): string {
  let program = command;
  while (program.parent) program = program.parent;
  const options = [...command.options, ...optionsOf(program)];
  return message.replace(MENTION, (mention, owner = "", name: string, value?: string) => {
    const isNetworkCrs = name === "crs" && (owner !== "" || isAboutSource(message, command));
    const flag = flagFor(options, isNetworkCrs ? "networkCrs" : name, value);
    if (flag === undefined) return mention;
    return isNetworkCrs ? flag : owner + flag;
  });
}

let running: Command | undefined;

/** Follows which command of a program runs, for `inFlags`. */
export function followCommands(program: Command): Command {
  return program.hook("preAction", (_, command) => {
    running = command;
  });
}

/** `withFlags` for the command that is running. */
export function inFlags(message: string): string {
  return running ? withFlags(message, running) : message;
}

import { existsSync } from "node:fs";
import { Command, type ParseOptionsResult } from "commander";

/**
 * `--column` takes any number of names, and so would swallow a source that follows it. When the
 * source is missing, the last such name that is a path is taken back.
 */
export class HierxCommand extends Command {
  override createCommand(name?: string): Command {
    return new HierxCommand(name);
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const parsed = super.parseOptions(args);
    // The parent's arguments are this command's name and then all that followed it.
    const isSourceMissing = parsed.operands.length === 0 && this.parent?.args[1]?.startsWith("-");
    for (const option of isSourceMissing ? this.options.filter(({ variadic }) => variadic) : []) {
      const names: string[] = this.getOptionValue(option.attributeName()) ?? [];
      const last = names.findLastIndex((name) => existsSync(name));
      if (last > 0) return { ...parsed, operands: names.splice(last, 1) };
    }
    return parsed;
  }
}

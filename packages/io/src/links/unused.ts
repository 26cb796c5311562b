import type { Table } from "@hierx/geodata";
import { listed } from "@hierx/geodata/internal/base";
import { isEmptyColumn, sampleTexts } from "./cells.js";
import type { CostColumn } from "./cost-column.js";
import { quantityOf, sideOf, wordsOf } from "./names.js";

const word = (choices: string): RegExp => new RegExp(`(^|_)(${choices})\\d*(_|$)`);
const TIME_LIKE = word(
  "r?costs?|\\w*time|tt|fftt?|min|mins|minutes|sec|secs|seconds|duration|impedance",
);
const SPEED_LIKE = word("\\w*speed\\w*|spd|kph|kmh|mph");
const DIRECTION_LIKE = word("\\w*one_?way\\w*|two_?way|dir|direction\\w*|directed|reverse|rev");
/** GMNS's `dir_flag` is the direction of a link's drawing. */
const NO_DIRECTION = /^(dir_flag|oneway_(bicycle|bus|foot|psv))$/;
const COMPASS = /^([nsew]b?|[ns][ew]|north|south|east|west)(bound)?$/i;
const CLOSING = /^(is_)?(closed|restricted|restriction|modes)$/;
const ACCESS_TAGS = /^(access|vehicle|motor_vehicle|motorcar)$/;

export interface Used {
  columns: ReadonlySet<number>;
  /** The column that gave the costs. Absent: a profile or the drawing did. */
  cost?: CostColumn;
  byProfile: boolean;
  /** The caller asked for a profile in place of the file's own costs, or chose a column. */
  isChosen: boolean;
  isDirectionChosen: boolean;
}

/** Warns of the columns that were not read, although their names suggest that they matter. */
export function warnOfUnused(
  table: Table,
  { columns, cost, byProfile, isChosen, isDirectionChosen }: Used,
): void {
  const unused = [...table.names.keys()].filter((column) => !columns.has(column));
  const warned = new Set<number>();
  function warn(
    looksLike: (words: string, column: number) => boolean,
    what: string,
    advice: string,
  ): void {
    const found = unused.filter(
      (column) =>
        !warned.has(column) &&
        looksLike(wordsOf(table.names[column]), column) &&
        !isEmptyColumn(table, column),
    );
    if (found.length === 0) return;
    for (const column of found) warned.add(column);
    const names = listed(
      found.map((column) => table.names[column]),
      8,
    );
    const subject = found.length > 1 ? `columns ${names} were` : `column ${names} was`;
    table.warnings.push(`${table.source}: ${subject} not used, but may hold ${what}; ${advice}.`);
  }

  // Times are made from speeds and lengths, so beside times those are no rivals.
  const hasTimes = cost?.kind === "cost" || cost?.kind === "time";
  const isCostLike = (words: string, column: number): boolean => {
    if (byProfile && /maxspeed|^duration$/.test(words)) return false;
    const kind = quantityOf(sideOf(words).stem)?.kind;
    const isRival =
      kind === "length"
        ? cost?.kind === "length"
        : kind === "cost" || TIME_LIKE.test(words) || (!hasTimes && SPEED_LIKE.test(words));
    return isRival && table.isNumeric(column);
  };
  if (!isChosen) warn(isCostLike, "costs", "to use one, give it as `costColumn`");

  const isDirectionLike = (words: string, column: number): boolean => {
    if (!DIRECTION_LIKE.test(words) || NO_DIRECTION.test(words)) return false;
    if (sideOf(words).isBack && quantityOf(sideOf(words).stem)) return false;
    const texts = sampleTexts(table, column);
    return texts.length === 0 || !texts.every((text) => COMPASS.test(text));
  };
  if (!isDirectionChosen) {
    warn(
      isDirectionLike,
      "directions",
      "to use one, give it as `directionColumn`, with yes, -1 or no in each row",
    );
  }

  const isAccessLike = (words: string, column: number): boolean =>
    CLOSING.test(words) ||
    (ACCESS_TAGS.test(words) && !byProfile && table.texts(column).includes("no"));
  warn(isAccessLike, "closures", "remove the links that are closed");
}

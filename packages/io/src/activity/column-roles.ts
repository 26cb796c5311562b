// What the columns of a list of places are for, told by their names.
import type { Table } from "@hierx/geodata";
import { ID } from "@hierx/geodata/internal";
import { counted } from "@hierx/geodata/internal/base";

/** The usual name of an id, or else the first column that is named like a code or holds text. */
export function idColumn(table: Table): number {
  const usual = table.find(...ID, "stop_id", "@id");
  if (usual >= 0) return usual;
  const isDistinct = (column: number): boolean => {
    const texts = Array.from({ length: Math.min(table.rowCount, 1000) }, (_, row) =>
      table.text(column, row),
    );
    return (
      new Set(texts).size === texts.length &&
      texts.every((text) => text !== "" && text.length < 100)
    );
  };
  const tests = [
    (name: string): boolean => /(code|\d\dcd|geoid\d*|[\s_]id)$/i.test(name),
    (name: string, column: number): boolean => !/wkt|geom/i.test(name) && !table.isNumeric(column),
  ];
  for (const test of tests) {
    const column = table.names.findIndex((name, at) => test(name, at) && isDistinct(at));
    if (column >= 0) return column;
  }
  return -1;
}

/** Words that mark a number as a label, a class, a date or a position, and not an amount. */
const NOT_AN_AMOUNT =
  /(^| )(.?id\d*|(object|geo|osm|uu)id\w*|no|nr|ref|urn|uprn|key|index|\w*code|\w*fips|\w+fp\d*|zip\d?|postal|plz|(tele)?phone|tel|fax|housenumber|addr|name|type|class|category|status|level|zone|wheelchair|parent|direction|year|\w*date|version|timestamp|x|y|z|lon|lng|long|lat|\w+itude|(east|north)ings?|unnamed|column \d+)( |$)/;

/** The number columns that could be amounts. `used` are those of positions and keys. */
export function amountColumns(table: Table, used: readonly number[]): string[] {
  return table.names.filter((name, column) => {
    const words = name
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, " ");
    return !used.includes(column) && !NOT_AN_AMOUNT.test(words) && table.isNumeric(column);
  });
}

/** GTFS lists stations, their entrances and their platforms alike. */
export function stopsWarning(table: Table): string[] {
  const column = table.find("stop_id") < 0 ? -1 : table.find("location_type");
  const others = column < 0 ? [] : table.texts(column).filter((type) => Number(type) > 0);
  if (others.length === 0) return [];
  return [
    `${table.source}: the count includes ${counted(others.length, "row")} of stations, entrances and the like beside the stops; keep the rows of one "location_type" to count each place once.`,
  ];
}

import type { Table } from "@hierx/geodata";
import type { Tags } from "../osm/objects.js";
import { isBlank, listedValues, sampleTexts } from "./cells.js";
import { type ClassColumn, findClassColumn } from "./classes.js";
import { columnFinder } from "./names.js";

const PACKED_PAIR =
  /"([^"\\]*(?:\\.[^"\\]*)*)"\s*(?:=>|:)\s*"([^"\\]*(?:\\.[^"\\]*)*)"|'([^']*)':\s*'([^']*)'/g;
const STRUCTURES = new Set(["bridge", "tunnel"]);
/** Bounds the work on a link whose tags are all lists. */
const MOST_VARIANTS = 64;

/** The rows of a table as the tags of OSM ways: from columns, and from a column that packs many. */
export class RowTags implements Tags {
  readonly classes?: ClassColumn;
  /** GDAL's hstore, or a JSON or Python dictionary; -1 if there is none. */
  readonly packedColumn: number;
  /** The columns that a tag was asked of. */
  readonly asked = new Set<number>();
  private readonly find: (...names: string[]) => number;
  private readonly columns = new Map<string, number>();
  private row = 0;
  /** The lists of the current row that have been asked for, and the choice from each. */
  private readonly lists = new Map<string, { values: string[]; chosen: number }>();
  private unpacked = { row: -1, tags: new Map<string, string>() };

  constructor(private readonly table: Table) {
    this.find = columnFinder(table);
    this.classes = findClassColumn(table);
    const packed = this.find("other_tags", "all_tags", "tags");
    const holdsPairs =
      packed >= 0 && sampleTexts(table, packed).some((text) => text.match(PACKED_PAIR));
    this.packedColumn = holdsPairs || packed === this.find("other_tags") ? packed : -1;
    if (!this.classes && this.packedColumn >= 0) {
      const hasClass = sampleTexts(table, packed).some((text) => /["']highway["']/.test(text));
      if (hasClass) this.classes = { column: packed, isOsm: true, highwayOf: (value) => value };
    }
  }

  /** Whether a row's packed tags end in the middle of one, as a shapefile's 254 letters make them. */
  isCutShort(row: number): boolean {
    const text = this.packedColumn < 0 ? "" : this.table.text(this.packedColumn, row);
    return (
      text.length > 200 &&
      /[^\s,{}]/.test(text.replace(PACKED_PAIR, "").slice(-20)) &&
      !text.endsWith("}")
    );
  }

  /**
   * Calls back with the row's tags, once for each way to choose from its lists. OSMnx makes those
   * from sets, so neither their order nor which values belong together is known.
   */
  forEachVariant(row: number, visit: (tags: Tags, variant: number) => void): void {
    const { lists } = this;
    this.row = row;
    if (lists.size > 0) lists.clear();
    for (let variant = 0; variant < MOST_VARIANTS; variant++) {
      visit(this, variant);
      if (lists.size === 0) return;
      const isAdvanced = [...lists.values()].some((list) => {
        list.chosen = (list.chosen + 1) % list.values.length;
        return list.chosen > 0;
      });
      if (!isAdvanced) return;
    }
  }

  /** Of the variant that is being visited. */
  get(key: string): string | undefined {
    const column = this.columnOf(key);
    let value = column < 0 ? undefined : this.chosenValue(key, this.table.text(column, this.row));
    if (this.packedColumn >= 0) value ??= this.unpack(this.row).get(key) || undefined;
    if (key === "highway") return this.classes ? this.classes.highwayOf(value) : "road";
    return value && STRUCTURES.has(key) && /^(f|n|no|false|0)$/i.test(value) ? "no" : value;
  }

  private chosenValue(key: string, text: string): string | undefined {
    if (text === "") return undefined;
    if (key === "maxspeed") {
      // `none` is a limit, but Python's `None` is not, nor is Geofabrik's 0.
      const isLimit = (value: string): boolean =>
        value === "none" || !(isBlank(value) || Number(value) === 0);
      return listedValues(text).filter(isLimit).join(";") || undefined;
    }
    if (text[0] !== "[" && text[0] !== "(") return isBlank(text) ? undefined : text;
    let list = this.lists.get(key);
    if (!list) {
      list = { values: listedValues(text).filter((value) => !isBlank(value)), chosen: 0 };
      if (list.values.length > 1) this.lists.set(key, list);
    }
    return list.values[list.chosen];
  }

  private columnOf(key: string): number {
    let column = this.columns.get(key);
    if (column === undefined) {
      column = key === "highway" ? (this.classes?.column ?? -1) : this.find(key);
      if (column === this.packedColumn) column = -1;
      this.columns.set(key, column);
      this.asked.add(column);
    }
    return column;
  }

  private unpack(row: number): Map<string, string> {
    if (this.unpacked.row !== row) {
      const tags = new Map<string, string>();
      const text = this.table.text(this.packedColumn, row);
      for (let pair = PACKED_PAIR.exec(text); pair; pair = PACKED_PAIR.exec(text)) {
        tags.set(pair[1] ?? pair[3], pair[2] ?? pair[4]);
      }
      this.unpacked = { row, tags };
    }
    return this.unpacked.tags;
  }
}

import type { Table } from "@hierx/geodata";
import { isEmptyColumn } from "./cells.js";
import { chosenQuantity, nameOf, type Quantity, quantityOf, sideOf } from "./names.js";

export interface CostColumn extends Quantity {
  column: number;
  /** The column for the way back, or -1. */
  back: number;
  stem: string;
}

export const namesOf = (table: Table, { column, back }: CostColumn): string =>
  back < 0
    ? `column ${nameOf(table, column)}`
    : `columns ${nameOf(table, column)} and ${nameOf(table, back)}`;

const columnOfSide = (table: Table, stem: string, isBack: boolean): number =>
  table.names.map(sideOf).findIndex((side) => side.isBack === isBack && side.stem === stem);

/** Every column whose name says that it holds costs, times, speeds or lengths; the best first. */
export function costColumns(table: Table): CostColumn[] {
  const found = table.names.flatMap((name, column) => {
    const { stem, isBack } = sideOf(name);
    const quantity = isBack ? undefined : quantityOf(stem);
    if (!quantity) return [];
    // Refuses a table that has two columns of this name.
    table.require(name);
    const back = columnOfSide(table, stem, true);
    const holdsNothing = isEmptyColumn(table, column) && (back < 0 || isEmptyColumn(table, back));
    return holdsNothing ? [] : [{ ...quantity, column, back, stem }];
  });
  const isSound = ({ isVague, column }: CostColumn): boolean => !isVague || table.isNumeric(column);
  // With nothing better, the refusal of a vague column's cells is the clearest message.
  const sound = found.some(isSound) ? found.filter(isSound) : found;
  return sound.sort((a, b) => a.rank - b.rank || Number(b.back >= 0) - Number(a.back >= 0));
}

/** One name, which finds its own column for the way back, or two with a comma between. */
export function chosenColumn(table: Table, choice: string): CostColumn {
  const names =
    table.find(choice) < 0 && choice.split(",").length === 2 ? choice.split(",") : [choice];
  const [column, given] = names.map((name) => table.require(name.trim()));
  const { stem, isBack } = sideOf(table.names[column]);
  const back = given ?? (isBack ? -1 : columnOfSide(table, stem, true));
  return { ...chosenQuantity(stem), column, back, stem };
}

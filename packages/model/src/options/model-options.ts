import type { NetworkOptions } from "@hierx/io";
import type { Column } from "../columns/column.js";
import type { ActivitySource } from "../columns/sources.js";
import type { ThreadOptions } from "../costs/threads.js";
import type { BuildTools, MethodOptions } from "../settings.js";

export interface ModelOptions extends NetworkOptions, MethodOptions, BuildTools, ThreadOptions {
  /** Says that the costs of a network which does not state its unit are seconds. */
  costUnit?: "seconds";
  /**
   * A node column, or one value per node. Only nodes where it is not 0 are origins and
   * destinations; all nodes route.
   */
  zones?: string | ArrayLike<number>;
  /** Zones that interact exactly: node ids, columns that mark them, or files of points or ids. */
  pins?: readonly (string | number)[];
  /** Columns to place once and keep in the node table, so that they are saved with the model. */
  columns?: readonly Column[];
  /** Where `columns` come from, and a column in `pins` that the node table lacks. */
  activity?: ActivitySource;
}

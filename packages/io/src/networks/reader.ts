import type { RunOptions } from "@hierx/graph";
import type { LinkOptions } from "../links/links.js";
import type { NetworkResult } from "../network/network.js";
import type { Clip } from "../network/region.js";
import type { ProfileName } from "../osm/profiles/built-in.js";
import type { TravelProfile } from "../osm/profiles/profile.js";

export interface NetworkOptions extends RunOptions {
  /** For OSM data, and for links that have road classes or lengths. Default `drive`. */
  profile?: ProfileName | TravelProfile;
  /** Km/h by road class for a built-in profile, or the path of a table or JSON file of them. */
  speeds?: Readonly<Record<string, number>> | string;
  /**
   * Default: as the profile or the file has it. True makes each row one-way where no column gives
   * directions; false drops one-way rules.
   */
  directed?: boolean;
  /**
   * The column of costs, times or speeds, where it is not recognised or there are several. `"a,b"`
   * names one for each direction.
   */
  costColumn?: string;
  /** The column that says which way each link may be travelled. */
  directionColumn?: string;
  /** Keep only what lies in this box or these polygons. */
  clip?: Clip;
  /** The coordinate system of a file that does not state its own, such as `EPSG:27700`. */
  crs?: string;
  /** Reads the file in place of the built-in readers. */
  reader?: NetworkReader;
}

/** What the readers of links are given. */
export type ReadingOptions = LinkOptions & Pick<NetworkOptions, "crs" | keyof RunOptions>;

/** Adds a format. `readNetwork` applies `clip` and `directed: false` to what it returns. */
export interface NetworkReader {
  read(path: string, options: NetworkOptions): Promise<NetworkResult>;
}

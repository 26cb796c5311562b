import type { RunOptions } from "@hierx/graph";
import type { NetworkResult } from "../network/network.js";
import type { Clip } from "../network/region.js";
import type { ProfileName } from "../osm/profiles/built-in.js";
import type { TravelProfile } from "../osm/profiles/profile.js";

export interface NetworkOptions extends RunOptions {
  /** For OSM data, and for GraphML and lines that carry OSM's road classes. Default `drive`. */
  profile?: ProfileName | TravelProfile;
  /** Km/h by road class for a built-in profile, or the path of a table or JSON file of them. */
  speeds?: Readonly<Record<string, number>> | string;
  /** Default: as the profile or format has it. False drops one-way rules. */
  directed?: boolean;
  /** Keep only what lies in this box or these polygons. */
  clip?: Clip;
  /** The coordinate system of a file that does not state its own, such as `EPSG:27700`. */
  crs?: string;
  /** Reads the file in place of the built-in readers. */
  reader?: NetworkReader;
}

/** Adds a format. `readNetwork` applies `clip` and `directed: false` to what it returns. */
export interface NetworkReader {
  read(path: string, options: NetworkOptions): Promise<NetworkResult>;
}

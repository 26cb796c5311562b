// The usual names of columns, the preferred one first. They are compared by `nameKey`.
export const ID = ["id", "node_id", "node", "osmid"];
export const FROM = ["from", "source", "u", "from_id", "from_node", "from_node_id", "start", "a"];
export const TO = ["to", "target", "v", "to_id", "to_node", "to_node_id", "end", "b"];
export const COST = ["cost", "travel_time", "seconds", "time", "weight", "length", "distance"];
export const LON = ["lon", "lng", "long", "longitude"];
export const LAT = ["lat", "latitude"];
export const X = ["x", "easting", "eastings", "x_coord", "point_x"];
export const Y = ["y", "northing", "northings", "y_coord", "point_y"];
export const WKT = ["wkt", "geometry", "geom", "the_geom"];

/** A name less its case, spacing and the marks that stand for spaces. */
export const nameKey = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, "");

const USUAL = new Set([ID, FROM, TO, COST, LON, LAT, X, Y, WKT].flat().map(nameKey));

/** Whether a cell says what headers say, which tells a header from a title. */
export const isUsualName = (text: string): boolean =>
  (USUAL.has(nameKey(text)) && !/^[ab]$/i.test(text)) ||
  /^(name|count|population|jobs|h3\w*|hex\w*|(geo|grd|gitter|stop)_?id\w*)$|code$/i.test(text);

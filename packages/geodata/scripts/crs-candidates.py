"""Prints PROJ's coordinate systems as JSON, with probe points from GDAL, for crs-table.mjs."""
import functools
import json
import math
import os
import sqlite3
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
osr.UseExceptions()
gdal.SetConfigOption("OSR_ADD_TOWGS84_ON_EXPORT_TO_PROJ4", "NO")
folder = next(path for path in osr.GetPROJSearchPaths() if os.path.exists(f"{path}/proj.db"))
db = sqlite3.connect(f"file:{folder}/proj.db?mode=ro", uri=True)
db.row_factory = sqlite3.Row
UNITS = dict(db.execute("select code, conv_factor from unit_of_measure where auth_name = 'EPSG'"))
ARC_SECOND = math.pi / 180 / 3600
# Frames within 2 m of WGS 84: itself, ETRS89, NAD83, SIRGAS 2000, GDA94, NZGD2000, JGD2000.
HUBS = (4326, 4258, 4269, 4674, 4283, 4167, 4612)
EXTENT = """select west_lon, south_lat, east_lon, north_lat from usage join extent
    on extent.auth_name = extent_auth_name and extent.code = extent_code
    where object_table_name = ? and object_auth_name = ? and object_code = ?"""


def extent(table, authority, code):
    row = db.execute(EXTENT, (table, authority, code)).fetchone()
    if not row or row[0] is None:
        return None
    west, south, east, north = row
    return west, south, east + 360 * (east < west), north


def overlap(a, b):
    height = max(0, min(a[3], b[3]) - max(a[1], b[1]))
    widths = (max(0, min(a[2], b[2] + turn) - max(a[0], b[0] + turn)) for turn in (-360, 0, 360))
    return height * sum(widths)


def helmert_shifts():
    """By datum: the published shifts to a hub, in the position vector convention."""
    shifts = {}
    for row in db.execute(
        f"""select h.*, g.datum_code from helmert_transformation h join geodetic_crs g
        on g.auth_name = source_crs_auth_name and g.code = source_crs_code
        where h.auth_name = 'EPSG' and not h.deprecated and method_code in (9603, 9606, 9607)
        and target_crs_code in {HUBS}"""
    ):
        values = [row[key] * UNITS[row["translation_uom_code"]] for key in ("tx", "ty", "tz")]
        if row["rx"] is not None:
            turn = UNITS[row["rotation_uom_code"]] / ARC_SECOND * (-1 if row["method_code"] == 9607 else 1)
            values += [row[key] * turn for key in ("rx", "ry", "rz")]
            values.append(row["scale_difference"] * UNITS[row["scale_difference_uom_code"]] * 1e6)
        text = ",".join(f"{round(value, 6) + 0:.10g}" for value in values)
        area = extent("helmert_transformation", "EPSG", row["code"])
        shifts.setdefault(row["datum_code"], []).append((text, area, row["accuracy"] or 99))
    # A datum that counts from Paris or Rome shares the shifts of its twin that counts from Greenwich.
    for paris, greenwich in db.execute(
        """select s.datum_code, t.datum_code from other_transformation o
        join geodetic_crs s on s.auth_name = 'EPSG' and s.code = source_crs_code
        join geodetic_crs t on t.auth_name = 'EPSG' and t.code = target_crs_code
        where o.auth_name = 'EPSG' and method_code = 9601 and not o.deprecated"""
    ):
        if greenwich in shifts:
            shifts[paris] = shifts[greenwich]
    return shifts


SHIFTS = helmert_shifts()


def best_shift(datum, area):
    """The most accurate of the shifts that cover about as much of the area as any does."""
    choices = SHIFTS.get(datum)
    if not choices:
        return ""
    most = max(overlap(area, own) for _, own, _ in choices)
    covering = [choice for choice in choices if overlap(area, choice[1]) >= 0.8 * most]
    return min(covering, key=lambda choice: choice[2])[0]


def reference(text):
    system = osr.SpatialReference()
    system.SetFromUserInput(text)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


@functools.cache
def from_wgs84(figure, shift):
    steps = "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad"
    steps += f" +step +proj=longlat {figure} +towgs84={shift or '0,0,0'} +step +proj=unitconvert +xy_in=rad +xy_out=deg"
    options = osr.CoordinateTransformationOptions()
    options.SetOperation(steps)
    return osr.CoordinateTransformation(None, None, options)


def describe(authority, code, datum, area):
    system = reference(f"{authority}:{code}")
    dropped = ("+towgs84", "+nadgrids", "+no_defs", "+type", "+wktext")
    ellipsoids = {"+datum=WGS84": "+ellps=WGS84", "+datum=NAD83": "+ellps=GRS80", "+datum=NAD27": "+ellps=clrk66"}
    words = [ellipsoids.get(word, word) for word in system.ExportToProj4().split()]
    definition = " ".join(word for word in words if not word.startswith(dropped))
    shift = best_shift(datum, area)
    west, south, east, north = area
    points = [
        ((west + (east - west) * share + 180) % 360 - 180, south + (north - south) * share)
        for share in (0.51, 0.3, 0.7)
    ]
    # The probes hold GDAL's own projection of the system, and the shift that was chosen here.
    base = system.CloneGeogCS()
    base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    shape = [word for word in definition.split() if word.split("=")[0] in ("+ellps", "+a", "+b", "+rf", "+R", "+pm")]
    figure = " ".join(shape) if shift else " ".join(word for word in shape if word.startswith("+pm")) + " +ellps=WGS84"
    scale = math.radians(1) / base.GetAngularUnits()
    local = from_wgs84(figure, shift).TransformPoints(points)
    stored = osr.CoordinateTransformation(base, system).TransformPoints([(x * scale, y * scale) for x, y, _ in local])
    probes = [[*point, *own[:2]] for point, own in zip(points, stored) if math.isfinite(own[0])]
    try:
        esri = system.ExportToWkt(["FORMAT=WKT1_ESRI"])
    except RuntimeError:
        esri = ""
    return {"key": f"{authority}:{code}", "definition": definition, "shift": shift, "probes": probes, "esri": esri}


systems = []
for table, authority, code, datum in db.execute(
    """select 'geodetic_crs', auth_name, code, datum_code from geodetic_crs where type like 'geographic%'
    union all select 'projected_crs', p.auth_name, p.code, g.datum_code from projected_crs p
    left join geodetic_crs g on g.auth_name = geodetic_crs_auth_name and g.code = geodetic_crs_code"""
).fetchall():
    area = extent(table, authority, code)
    if area and (authority == "EPSG" or (authority == "ESRI" and str(code)[:3] in ("530", "540", "102", "103"))):
        try:
            systems.append(describe(authority, code, datum, area))
        except RuntimeError:
            systems.append({"key": f"{authority}:{code}", "probes": []})

datums = []
for code, name in db.execute("select code, name from geodetic_datum where auth_name = 'EPSG'").fetchall():
    aliases = db.execute(
        "select alt_name from alias_name where table_name = 'geodetic_datum' and auth_name = 'EPSG' and code = ? and source = 'ESRI'",
        (code,),
    )
    shift = best_shift(code, extent("geodetic_datum", "EPSG", code) or (-180, -90, 180, 90))
    datums += [[each, shift] for each in (name, *(row[0] for row in aliases)) if shift]

compounds = db.execute("select code, horiz_crs_code from compound_crs where auth_name = 'EPSG'")
versions = dict(db.execute("select key, value from metadata"))
found = {"systems": systems, "datums": datums, "compounds": [list(row) for row in compounds]}
json.dump({"epsg": versions["EPSG.VERSION"], "proj": versions["PROJ.VERSION"], **found}, sys.stdout)

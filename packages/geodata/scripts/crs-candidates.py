"""Prints PROJ's coordinate systems and datum shifts as JSON, with probe points, for crs-table.mjs."""
import ctypes
import ctypes.util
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

# GDAL's bindings cannot list the operations between two systems, so PROJ is called directly.
library = ctypes.CDLL(ctypes.util.find_library("proj"))
library.proj_log_level(None, 0)
PARTIAL_INTERSECTION = DISCARD_IF_GRID_IS_MISSING = 1


def proj(name, result, *arguments):
    function = getattr(library, f"proj_{name}")
    function.restype = result
    found = function(None, *arguments)
    return ctypes.c_void_p(found) if result is ctypes.c_void_p else found


def operations(code):
    """What PROJ chooses among on the way to WGS 84, in its order: steps, area, accuracy."""
    ends = [proj("create", ctypes.c_void_p, text.encode()) for text in (code, "EPSG:4326")]
    factory = proj("create_operation_factory_context", ctypes.c_void_p, None)
    proj("operation_factory_context_set_spatial_criterion", None, factory, PARTIAL_INTERSECTION)
    proj("operation_factory_context_set_grid_availability_use", None, factory, DISCARD_IF_GRID_IS_MISSING)
    found = proj("create_operations", ctypes.c_void_p, *ends, factory)
    for index in range(library.proj_list_get_count(found) if found else 0):
        operation = proj("list_get", ctypes.c_void_p, found, index)
        steps = proj("as_proj_string", ctypes.c_char_p, operation, 0, None)
        sides, name = [ctypes.c_double() for _ in range(4)], ctypes.c_char_p()
        has_area = proj("get_area_of_use", ctypes.c_int, operation, *map(ctypes.byref, (*sides, name)))
        if steps and has_area and not proj("coordoperation_has_ballpark_transformation", ctypes.c_int, operation):
            accuracy = proj("coordoperation_get_accuracy", ctypes.c_double, operation)
            yield steps.decode(), [side.value for side in sides], accuracy, b"- offshore" in (name.value or b"")


NEUTRAL_STEPS = ("pipeline", "noop", "axisswap", "unitconvert", "push", "pop", "cart", "longlat")


def seven_parameters(steps):
    """The steps as one position vector transformation, or None. They are small, and so add up."""
    total = [0.0] * 7
    for step in steps.split("+step"):
        words = dict(word[1:].partition("=")[::2] for word in step.split())
        if words["proj"] in NEUTRAL_STEPS:
            continue
        if words["proj"] not in ("helmert", "molobadekas"):
            return None
        x, y, z, rx, ry, rz, s, px, py, pz = (float(words.get(key, 0)) for key in "x y z rx ry rz s px py pz".split())
        if words.get("convention") == "coordinate_frame":
            rx, ry, rz = -rx, -ry, -rz
        # Molodensky-Badekas turns and scales about a point of its own, which amounts to a move.
        a, b, c = (math.radians(turn / 3600) for turn in (rx, ry, rz))
        x -= s * 1e-6 * px - c * py + b * pz
        y -= c * px + s * 1e-6 * py - a * pz
        z -= -b * px + a * py + s * 1e-6 * pz
        sign = -1 if "inv" in words else 1
        total = [sum_ + sign * value for sum_, value in zip(total, (x, y, z, rx, ry, rz, s))]
    return total if any(total[3:]) else total[:3]


def shifts_of(code):
    rows = []
    for steps, area, accuracy, offshore in operations(code):
        values = seven_parameters(steps)
        if values:
            rows.append(" ".join(f"{round(value, 5) + 0:.10g}" for value in (*area, accuracy, offshore, *values)))
    return rows


def code_of(system):
    return f"{system.GetAuthorityName(None)}:{system.GetAuthorityCode(None)}"


def describe(code):
    system = osr.SpatialReference()
    system.SetFromUserInput(code)
    base = system.CloneGeogCS()
    for each in (system, base):
        each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    dropped = ("+towgs84", "+nadgrids", "+no_defs", "+type", "+wktext")
    ellipsoids = {"+datum=WGS84": "+ellps=WGS84", "+datum=NAD83": "+ellps=GRS80", "+datum=NAD27": "+ellps=clrk66"}
    words = [ellipsoids.get(word, word) for word in system.ExportToProj4().split() if not word.startswith(dropped)]
    unit = round(math.degrees(base.GetAngularUnits()), 12)
    if system.IsGeographic() and unit != 1:
        words.append(f"+angle={unit}")
    area = system.GetAreaOfUse()
    west, south, east, north = (area.west_lon_degree, area.south_lat_degree, area.east_lon_degree, area.north_lat_degree)
    width = east - west + 360 * (east < west)
    points = [((west + width * share + 180) % 360 - 180, south + (north - south) * share) for share in (0.51, 0.3, 0.7)]
    # The probes try the projection alone: they are on the system's own datum, counted from Greenwich.
    meridian = float(base.GetAttrValue("PRIMEM", 1) or 0)
    own = [(((lon - meridian + 180) % 360 - 180) / unit, lat / unit) for lon, lat in points]
    stored = osr.CoordinateTransformation(base, system).TransformPoints(own)
    probes = [[*point, *each[:2]] for point, each in zip(points, stored) if math.isfinite(each[0])]
    # A satellite's view is metres off near its rim, where the probes do not reach.
    found = {"definition": " ".join(words), "probes": [] if "+proj=geos" in words else probes}
    # GDAL replaces a deprecated system by its successor, which may be on another datum.
    return {**found, "base": code_of(base)} if base.GetAuthorityCode(None) else found


def horizontal_half(code):
    system = osr.SpatialReference()
    system.ImportFromEPSG(int(code))
    system.StripVertical()
    return system.GetAuthorityCode(None)


systems = []
for authority, code, base in db.execute(
    """select auth_name, code, auth_name || ':' || code from geodetic_crs where type like 'geographic%'
    union all select auth_name, code, geodetic_crs_auth_name || ':' || geodetic_crs_code from projected_crs"""
).fetchall():
    if authority == "EPSG" or (authority == "ESRI" and str(code)[:3] in ("530", "540", "102", "103")):
        try:
            systems.append({"key": f"{authority}:{code}", "base": base, **describe(f"{authority}:{code}")})
        except (RuntimeError, AttributeError):
            systems.append({"key": f"{authority}:{code}", "probes": []})

# A file may know its datum by EPSG's name, by Esri's, or by its number; of several systems on one
# datum, the last here wins.
datums = []
for authority, code, name, base in db.execute(
    """select d.auth_name, d.code, d.name, g.auth_name || ':' || g.code from geodetic_datum d join geodetic_crs g
    on g.datum_auth_name = d.auth_name and g.datum_code = d.code
    where g.type = 'geographic 2D' and (g.auth_name = 'EPSG' or g.auth_name = 'ESRI' and d.auth_name = 'ESRI')
    order by d.auth_name desc, d.deprecated desc, g.deprecated desc, g.code desc"""
).fetchall():
    aliases = db.execute(
        """select alt_name from alias_name where table_name = 'geodetic_datum' and auth_name = ? and code = ?
        and (source = 'ESRI' or source = 'PROJ' or length(alt_name) > 8)""",
        (authority, code),
    )
    names = [name, *(row[0] for row in aliases), *([str(code)] if authority == "EPSG" else [])]
    datums += [[each, base] for each in names]

bases = {system.get("base") for system in systems} | {base for _, base in datums}
compounds = db.execute("select code, horiz_crs_code from compound_crs where auth_name = 'EPSG'")
versions = dict(db.execute("select key, value from metadata"))
found = {
    "epsg": versions["EPSG.VERSION"],
    "proj": versions["PROJ.VERSION"],
    "systems": systems,
    "datums": datums,
    "shifts": {base: shifts_of(base) for base in sorted(filter(None, bases))},
    "compounds": [[code, horizontal_half(code) or half] for code, half in compounds],
}
json.dump(found, sys.stdout)

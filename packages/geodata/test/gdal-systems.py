"""Where GDAL puts three points of each coordinate system, as JSON.

Standard input lists [code, spell]; with `spell`, the system also comes in every notation, with no code.
All the listed systems take GDAL three minutes, so its answers for them are kept. To renew those:

    python3 test/gdal-systems.py src/crs/systems.json | gzip -9n > test/fixtures/gdal-systems.json.gz
"""
import json
import math
import re
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
osr.UseExceptions()


def system(text):
    made = osr.SpatialReference()
    made.SetFromUserInput(text)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


WGS84 = system("EPSG:4326")


def without_ids(value):
    if isinstance(value, dict):
        return {key: without_ids(each) for key, each in value.items() if key not in ("id", "ids")}
    return [without_ids(each) for each in value] if isinstance(value, list) else value


def notations(own):
    found = {}
    for name in ("WKT1_ESRI", "WKT1", "WKT2_2015", "WKT2_2019"):
        try:
            found[name] = re.sub(r",(AUTHORITY|ID)\[[^\]]*\]", "", own.ExportToWkt([f"FORMAT={name}"]))
        except RuntimeError:
            pass
    found["PROJJSON"] = json.dumps(without_ids(json.loads(own.ExportToPROJJSON())))
    return found


def probe(code, spell):
    own = system(code)
    area = own.GetAreaOfUse()
    if own.IsCompound():
        own.StripVertical()
    base = own.CloneGeogCS()
    base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    west, south, east, north = area.west_lon_degree, area.south_lat_degree, area.east_lon_degree, area.north_lat_degree
    width = east - west + 360 * (east < west)
    meridian, unit = float(base.GetAttrValue("PRIMEM", 1)), math.degrees(base.GetAngularUnits())
    places = [
        (((west + width * across - meridian + 180) % 360 - 180) / unit, (south + (north - south) * up) / unit)
        for across, up in ((0.47, 0.52), (0.27, 0.68), (0.72, 0.33))
    ]
    stored = [point[:2] for point in osr.CoordinateTransformation(base, own).TransformPoints(places)]
    # An infinite time is none. The bindings would pass the year 0, and let the plates drift since.
    found = osr.CoordinateTransformation(own, WGS84).TransformPoints([(*at, 0, math.inf) for at in stored])
    digits = 6 if own.IsGeographic() or own.GetLinearUnits() > 100 else 2
    points = [[round(at[0], digits), round(at[1], digits), round(place[0], 6), round(place[1], 6)] for at, place in zip(stored, found) if math.isfinite(at[0] + place[0])]
    return {"code": code, "points": points, "forms": notations(own) if spell else {}}


def probes():
    if len(sys.argv) > 1:
        with open(sys.argv[1]) as table:
            wanted = [(key if ":" in key else f"EPSG:{key}", False) for key in json.load(table)["systems"]]
    else:
        wanted = json.load(sys.stdin)
    for code, spell in wanted:
        try:
            yield probe(code, spell)
        except (RuntimeError, AttributeError):
            yield {"code": code, "points": [], "forms": {}}


json.dump(list(probes()), sys.stdout, separators=(",", ":"))

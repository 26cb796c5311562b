"""Writes small GeoTIFFs with every mix of GDAL's creation options, and prints what GDAL reads back."""
import itertools
import json
import os
import sys

import numpy
from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
WIDTH, HEIGHT = 21, 19
GRID = (450000, 100, 0, 5800000, 0, -100)
found = []


def system(text):
    made = osr.SpatialReference()
    made.SetFromUserInput(text)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


UTM, WGS84 = system("EPSG:32630"), system("EPSG:4326")


def cells(kind, band, bits):
    values = (numpy.arange(WIDTH * HEIGHT, dtype=float).reshape(HEIGHT, WIDTH) * (37 + band)) % 251
    if bits:
        return values * 2 ** max(0, bits - 9) % 2**bits if "Int" in kind or kind == "Byte" else values / 4
    values *= {"Byte": 1, "UInt16": 257, "Int16": 129, "Float32": 1.37, "Float64": 1.37}.get(kind, 8_000_001)
    return values - 500 if kind.startswith(("Int", "Float")) else values


def record(name, path):
    """GDAL's values, with no data as 0, and the place of one cell."""
    data = gdal.Open(path)
    bands = [data.GetRasterBand(at + 1) for at in range(data.RasterCount if data else 0)]
    values = []
    for band in bands:
        if band.GetColorInterpretation() == gdal.GCI_AlphaBand and bands[0].GetMaskFlags() & gdal.GMF_ALPHA:
            continue
        stored = band.ReadAsArray()
        if stored is None:
            return
        scaled = stored.real.astype(float) * (band.GetScale() or 1) + (band.GetOffset() or 0)
        values.append(numpy.where((band.GetMaskBand().ReadAsArray() > 0) & numpy.isfinite(scaled), scaled, 0).ravel().tolist())
    if not values:
        return
    x, y = gdal.ApplyGeoTransform(data.GetGeoTransform(), 10.5, 12.5)
    own = data.GetSpatialRef()
    # GDAL writes a few systems in keys that it cannot read back.
    if own and to_wgs84(own).this is None:
        return
    place = to_wgs84(own).TransformPoint(x, y)[:2] if own else None
    found.append({"name": name, "path": path, "bands": values, "place": place})


def to_wgs84(own, known={}):
    text = own.ExportToWkt()
    if text not in known:
        known[text] = osr.CoordinateTransformation(own, WGS84)
    return known[text]


def make(options=(), kind="Int16", bands=1, no_data=None, srs=UTM, grid=GRID, edit=None, later=None, name="", driver="GTiff"):
    """`edit` changes the file as it is made, and `later` when it is open to be read only."""
    # A folder each, since GDAL lists the folder whenever it opens a file.
    path = os.path.join(sys.argv[1], str(next(NUMBERS)), "counts.tif")
    os.mkdir(os.path.dirname(path))
    maker, own = ("MEM", []) if driver != "GTiff" else (driver, list(options))
    data = gdal.GetDriverByName(maker).Create(path, WIDTH, HEIGHT, bands, gdal.GetDataTypeByName(kind), own)
    if data is None:
        return
    data.SetSpatialRef(srs)
    data.SetGeoTransform(grid)
    bits = next((int(option[6:]) for option in options if option.startswith("NBITS=")), 0)
    for at in range(bands):
        band, values = data.GetRasterBand(at + 1), cells(kind, at, bits)
        if no_data is not None:
            band.SetNoDataValue(int(no_data) if kind.endswith("Int64") else no_data)
            values[:16, :] = numpy.where(numpy.arange(WIDTH) < 17, no_data, values[:16, :])
            values[:4] = no_data
        band.WriteArray(values)
    if edit:
        edit(data)
    if driver != "GTiff":
        gdal.GetDriverByName(driver).CreateCopy(path, data, options=list(options))
    data = band = None
    if later:
        later(gdal.Open(path))
    record(" ".join([name, kind, f"x{bands}", *options]).strip(), path)


NUMBERS = itertools.count()
KINDS = ("Byte", "UInt16", "Int16", "UInt32", "Int32", "UInt64", "Int64", "Float32", "Float64")
TILES = ("TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16")
LAYOUTS = ((1, ("BLOCKYSIZE=4",)), (2, (*TILES, "INTERLEAVE=PIXEL")), (2, ("INTERLEAVE=BAND", "BLOCKYSIZE=8", "BIGTIFF=YES")))
METHODS = ("NONE", "PACKBITS", "LZW", "DEFLATE", "ZSTD", "LZMA", "LERC", "LERC_DEFLATE", "LERC_ZSTD")
for kind, method, predictor, order, (bands, layout) in itertools.product(KINDS, METHODS, (1, 2, 3), ("LITTLE", "BIG"), LAYOUTS):
    if predictor == 1 or (method in ("LZW", "DEFLATE", "ZSTD") and (predictor == 2 or "Float" in kind)):
        make((f"COMPRESS={method}", f"PREDICTOR={predictor}", f"ENDIANNESS={order}", *layout), kind, bands)
for kind, order, (bands, layout) in itertools.product(KINDS, ("LITTLE", "BIG"), LAYOUTS):
    make(("SPARSE_OK=YES", f"ENDIANNESS={order}", *layout), kind, bands, no_data=200)
for (kind, bits), order, (bands, layout) in itertools.product(
    (("Byte", 1), ("Byte", 2), ("Byte", 7), ("UInt16", 12), ("UInt32", 20), ("UInt32", 24), ("Float32", 16)), ("LITTLE", "BIG"), LAYOUTS
):
    make((f"NBITS={bits}", f"ENDIANNESS={order}", *layout), kind, bands)
for kind, no_data, method in itertools.product(("Float32", "Float64"), (numpy.nan, -numpy.inf, -3.402823e38, -9999, 0.1), ("NONE", "LERC")):
    make((f"COMPRESS={method}",), kind, no_data=no_data, name=f"no data {no_data}")
make(("PIXELTYPE=SIGNEDBYTE",), "Byte", edit=lambda data: data.GetRasterBand(1).Fill(100))
make(("NBITS=1", "COMPRESS=CCITTFAX4"), "Byte")
make(("COMPRESS=JPEG",), "Byte")
make(("COMPRESS=JPEG", "PHOTOMETRIC=YCBCR"), "Byte", 3)
make(("COMPRESS=WEBP",), "Byte", 3)
make(("PHOTOMETRIC=MINISWHITE",), "Byte")
make(("PHOTOMETRIC=PALETTE",), "Byte")
make(("DISCARD_LSB=2",), "UInt16")
make(("COMPRESS=LERC", "MAX_Z_ERROR=2"), "Float32")
make((), "CFloat32")
make(("ALPHA=YES",), "Byte", 2)
make(("PHOTOMETRIC=RGB", "ALPHA=YES"), "UInt16", 4)
make((), "Byte", 4)
make(("BLOCKSIZE=16", "OVERVIEW_COUNT=2"), driver="COG", name="COG", no_data=7)


def scale(data):
    data.GetRasterBand(1).SetScale(0.25)
    data.GetRasterBand(1).SetOffset(3)


def mask(inside, flags=gdal.GMF_PER_DATASET):
    def add(data):
        gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", inside)
        for at in range(data.RasterCount if flags == 0 else 1):
            data.GetRasterBand(at + 1).CreateMaskBand(flags)
        for at in range(data.RasterCount if flags == 0 else 1):
            data.GetRasterBand(at + 1).GetMaskBand().WriteArray(255 * (cells("Byte", at, 0) % 3 > 0))
        data.BuildOverviews("NEAREST", [2])

    return add


for options in ((), TILES, ("ENDIANNESS=BIG", "BIGTIFF=YES", "COMPRESS=LZW")):
    make(options, edit=mask("YES"), name="inner mask")
    make(options, bands=2, edit=mask("NO"), name="mask file")
make(bands=2, edit=mask("NO", 0), name="mask file by band")
make(edit=scale, no_data=-1, name="scale")
make(later=scale, name="scale beside")
make(edit=scale, later=lambda data: data.GetRasterBand(1).SetScale(2), name="scale in both")
make(later=lambda data: data.GetRasterBand(1).SetNoDataValue(-500), name="no data beside")
make(no_data=7, later=lambda data: data.GetRasterBand(1).SetNoDataValue(-500), name="no data in both")
make(later=lambda data: data.SetGeoTransform((460000, 50, 0, 5700000, 0, -50)), name="grid beside")
make(later=lambda data: data.SetSpatialRef(system("EPSG:32631")), name="system beside")
make(bands=2, edit=lambda data: data.SetMetadataItem("NODATA_VALUES", "-500 -500"), name="no data in all bands")
make(edit=lambda data: data.SetMetadataItem("AREA_OR_POINT", "Point"), name="values at points")
make(grid=(450000, 80, 60, 5800000, 60, -80), name="turned")
make(grid=(450000, 100, 0, 5800000, 0, 100), name="south up")
for options in (("PROFILE=BASELINE",), ("PROFILE=BASELINE", "TFW=YES"), ("PROFILE=GeoTIFF",)):
    make(options, edit=scale, no_data=-1)
make(("PROFILE=BASELINE", "TFW=YES"), later=lambda data: os.remove(data.GetDescription() + ".aux.xml"), name="world file")

SYSTEMS = (4326, 4807, 4277, 27700, 27572, 31281, 2056, 23700, 3375, 28992, 5514, 2053, 3031, 3413, 32661, 27200, 2263, 3857, 3395, 3035, 5070, 6933, 3068, 5880, "ESRI:54009", "ESRI:54008")
for code in SYSTEMS:
    coded = system(code if isinstance(code, str) else f"EPSG:{code}")
    area = coded.GetAreaOfUse()
    middle = [0.4 * area.west_lon_degree + 0.6 * area.east_lon_degree, 0.4 * area.south_lat_degree + 0.6 * area.north_lat_degree]
    x, y = osr.CoordinateTransformation(WGS84, coded).TransformPoint(*middle)[:2]
    step = 0.001 if coded.IsGeographic() else 100
    for form, srs in (("code", coded), ("PROJ text", system(coded.ExportToProj4())), ("prj", system(coded.ExportToWkt(["FORMAT=WKT1_ESRI"]).replace('CS["', 'CS["My ')))):
        for flavour in ("GEOTIFF_VERSION=1.0", "GEOTIFF_VERSION=1.1", "GEOTIFF_KEYS_FLAVOR=ESRI_PE"):
            make((flavour,), srs=srs, grid=(x, step, 0, y, 0, -step), name=f"{code} by {form}")
feet = system("EPSG:26917")
feet.SetLinearUnitsAndUpdateParameters("US survey foot", 1200 / 3937)
make(srs=feet, grid=(1640000, 100, 0, 13000000, 0, -100), name="UTM in feet")

json.dump(found, sys.stdout)

"""Small generated layers. GDAL writes them, so the readers meet another program's files."""

import numpy as np
import pyogrio
import pyproj
import shapely

from ems_core import load_scenario
from ems_core.base.progress import Progress
from ems_core.files.layers.read import layers_in

RD = "EPSG:28992"
X, Y = 140_000, 455_000
POINTS = shapely.points([(X + 500, Y + 500), (X + 3000, Y + 1500)])
AREAS = np.array(
    [shapely.box(X, Y, X + 1500, Y + 2000), shapely.box(X + 1500, Y, X + 4000, Y + 2000)]
)
NAMES = ["=1+1", "Zoë <b>"]


def moved(shapes, crs):
    move = pyproj.Transformer.from_crs(RD, crs, always_xy=True).transform
    return shapely.transform(shapes, move, interleaved=False)


def write(path, shapes, crs=RD, layer=None, **columns):
    values = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in columns.values()
    ]
    wkb = shapely.to_wkb(moved(np.array(shapes), crs))
    kind, driver = shapes[0].geom_type, "LIBKML" if path.suffix == ".kml" else None
    pyogrio.raw.write(
        str(path),
        wkb,
        values,
        list(columns),
        layer=layer,
        crs=crs,
        geometry_type=kind,
        driver=driver,
    )
    return path


def load(folder, settings=None, **files):
    if "stations" not in files:
        files["stations"] = write(folder / "s.gpkg", POINTS, code=["007", "8"], name=NAMES)
    if "zones" not in files and "boundary" not in files:
        files["zones"] = write(folder / "z.gpkg", AREAS, code=["A", "B"], population=[300, 1000])
    return load_scenario(None, units=2, settings={"crs": RD} | (settings or {}), **files)


def read_layer(path, name=None, progress=None):
    """The layer of that name, or the file's only one."""
    progress = progress or Progress()
    layers = layers_in(path, progress)
    (read,) = [layers[name]] if name else layers.values()
    return read(progress)

"""Valid generated files of every kind, all of one small region."""

import io
import json
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import osmium
import pyogrio
import shapely

from tests.core.files.fuzz.mutations import zipped

ZONES = [(f"Z{n + 1}", 5 + n % 3 / 50, 52 + n // 3 / 50) for n in range(6)]
SITES = [("S1", 5.0, 52.0), ("S2", 5.04, 52.02), ("S3", 5.02, 52.0)]
SQUARES = [shapely.box(x - 0.01, y - 0.01, x + 0.01, y + 0.01) for _, x, y in ZONES]
LINKS = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (2, 5)]
LINES = [shapely.LineString([ZONES[a][1:], ZONES[b][1:]]) for a, b in LINKS]
ROADS = {
    "highway": ["primary", "residential"] * 3,
    "oneway": ["yes", *["no"] * 5],
    "maxspeed": [80, 50] * 3,
}
AREAS = {"id": [zone[0] for zone in ZONES], "demand": [5, 9, 2, 7, 1, 4]}
SECONDS = [[60 + round(9000 * np.hypot(x - u, y - v)) for _, u, v in ZONES] for _, x, y in SITES]


def table(headings, rows):
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)]) + "\n"


def _at(minutes):
    return datetime(2025, 3, 14, 8) + timedelta(minutes=minutes)


def _gps():
    for ride in range(3):
        for step in range(16):
            east = 0.004 * min(max(step - 2, 0), 7)
            lights = "on" if 2 <= step <= 9 else "off"
            yield f"A{ride}", _at(60 * ride + step / 2), 52.0, round(5 + east, 4), lights


STATIONS = table(
    "id,name,lon,lat,capacity,turnout (s),volunteer,zone,units",
    [(s, f"Post {s}", x, y, 3, 90, "no", "Z1", 1) for s, x, y in SITES],
)
TABLES = {
    "stations.csv": STATIONS,
    "zones.csv": table("id,x,y,Calls per year,target,risk", [(*z, 900, 12, 1.5) for z in ZONES]),
    "outlines.csv": table(
        "id,demand,wkt", [(z[0], 4, f'"{s.wkt}"') for z, s in zip(ZONES, SQUARES, strict=True)]
    ),
    "hospitals.csv": 'name,location\nGeneral,"(52.01, 5.01)"\nMercy,POINT (5.03 52.01)\n',
    "fleet.csv": "unit,station,type,shift\nA1,S1,ALS,24/7\nA2,S2,BLS,Mon-Fri 7-19\nA3,S3,ALS,\n",
    "counts.csv": "station,units,shift start,shift end,days\nS1,2,7:00,19:00,Mon-Fri\nS2,1,,,\n",
    "machines.csv": table("machine,lon,lat,MTBF (days)", [(*z, 30) for z in ZONES]),
    "bases.csv": table("base,lon,lat,engineers", [(*s, 1) for s in SITES]),
    "engineers.csv": "technician,depot,shift\nE1,S1,\nE2,S2,7am-7pm\n",
    "warehouses.csv": "warehouse,lon,lat,stock\nW1,5.01,52.01,3\nW2,5.03,52.01,2\n",
    "wide.csv": table(
        ",".join(["seconds", *AREAS["id"]]), [(f"S{n + 1}", *row) for n, row in enumerate(SECONDS)]
    ),
    "long.csv": table(
        "from,to,minutes",
        [(f"S{s + 1}", f"Z{z + 1}", round(t / 60, 1)) for (s, z), t in np.ndenumerate(SECONDS)],
    ),
    "grid.csv": "available_units,S1,S2,S3\n1,1,0,0\n2,1,1,0\n3,1,1,1\n",
    "posts.csv": "level,post 1,post 2\n1,S1\n2,S1,S2\n3,S1 x2; S3\n",
    "levels.csv": "level,station,units\n1,S1,1\n2,S1,2\n3,S1,2\n3,S2,1\n",
    "ranks.csv": "rank,station\n1,S2\n2,S1\n3,S3\n",
    "calls.csv": table(
        "call id,received,lon,lat,priority,units,on scene,handover,transported",
        [(n, _at(97 * n), *ZONES[n % 6][1:], 1, 1, 20, "0:15:00", "yes") for n in range(8)],
    ),
    "epochs.csv": table("time,zone", [(1741939200 + 999 * n, f"Z{n + 1}") for n in range(6)]),
    "records.csv": table(
        "Incident,Unit,Priority,Received,Dispatched,En route,On scene,Clear,Lon,Lat",
        [
            (
                n // 2,
                f"A{n % 2}",
                1,
                *(_at(n // 2 * 700 + m) for m in (0, 1, 2, 7, 50)),
                5.01,
                52.01,
            )
            for n in range(10)
        ],
    ),
    "responses.csv": table(
        "Date,Time,Zone,Response time (s)",
        [(f"{14 + n}/03/2025", f"1{n}:05", f"Z{n + 1}", 300 + n) for n in range(6)],
    ),
    "gps.csv": table("vehicle,time,lat,lon,lights", _gps()),
    "holidays.csv": "day,name\n2025-12-25,Christmas\n2025-01-01..2025-01-02,New Year\n",
    "holidays.ics": "BEGIN:VEVENT\nDTSTART;VALUE=DATE:20241225\nDTEND;VALUE=DATE:20241227\n"
    "RRULE:FREQ=YEARLY\nEND:VEVENT\n",
    "lines.csv": table("wkt,highway,speed", [(f'"{line.wkt}"', "primary", 50) for line in LINES]),
}
SETTINGS = """name = "Town"
crs = "EPSG:4326"
files = {stations = "stations.csv", zones = "zones.csv", hospitals = "hospitals.csv"}
columns.zones.demand = "Calls per year"
fleet.units = 3
[reading.stations]
header_row = 1
encoding = "utf-8"
where = "name!=Old"
crs = "EPSG:4326"
[travel]
speed_kmh = 50
detour = 1.3
[demand]
calls_per_hour = 1.5
[response]
target_minutes = 12
[work]
on_scene = { distribution = "exponential", mean = 25 }
transport_share = 0.6
"""
NETWORK = """service = "maintenance"
[files]
machines = "machines.csv"
bases = "bases.csv"
warehouses = "warehouses.csv"
[fleet]
engineers = 2
[demand]
failures_per_hour = 0.1
[work]
repair_time = 180
"""
POLICY = {"weights": {"missed": 1.0}, "lateness_minutes": 60, "longest_wait": 99, "busy_minutes": 9}
TUNING = {"tuner": "racing", "basis": "quick", "seed": 1, "candidates": 4, "failures": 9}
TUNING |= {"cycle": 2, "rounds": 2, "fingerprint": "0", "policy": POLICY, "costs": [1.0]}
TUNING["memory"] = {"vectors": [[0.5] * 15], "spread": np.eye(15).tolist()}


def _cells(text):
    rows = [line.split(",") for line in text.splitlines()]
    return [[float(cell) if cell[0].isdigit() else cell for cell in row] for row in rows]


def xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        start = '<table:table-cell office:value-type="string" table:number-columns-repeated="1">'
        return f"{start}<text:p>{value}</text:p></table:table-cell>"

    start = '<table:table-row table:number-rows-repeated="1">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return ods_of(body)


def ods_of(*sheets):
    content = "<office:spreadsheet>" + "".join(
        f'<table:table table:name="{chr(65 + at)}">{rows}</table:table>'
        for at, rows in enumerate(sheets)
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
            "content.xml": content + "</office:spreadsheet>",
        }
    )


def geojson(shapes, columns):
    features = [
        {"type": "Feature", "id": at, "geometry": shape.__geo_interface__}
        | {"properties": {name: values[at] for name, values in columns.items()}}
        for at, shape in enumerate(shapes)
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:4326"}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


def kml():
    marks = [
        f'<Placemark><name>{name}</name><ExtendedData><Data name="demand"><value>4</value></Data>'
        "</ExtendedData><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + " ".join(f"{x:g},{y:g},0" for x, y in square.exterior.coords)
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>\n"
        for name, square in zip(AREAS["id"], SQUARES, strict=True)
    ]
    start = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return f"{start}\n<Document>\n{''.join(marks)}</Document></kml>\n"


def osm():
    nodes = [f'<node id="{n + 1}" lon="{x}" lat="{y}"/>\n' for n, (_, x, y) in enumerate(ZONES)]
    ways = [
        f'<way id="{n + 1}"><nd ref="{a + 1}"/><nd ref="{b + 1}"/>'
        + "".join(f'<tag k="{key}" v="{values[n]}"/>' for key, values in ROADS.items())
        + "</way>\n"
        for n, (a, b) in enumerate(LINKS)
    ]
    start = '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n'
    return f"{start}{''.join(nodes + ways)}</osm>\n"


def write_layer(path, shapes, columns, crs="EPSG:4326", **options):
    arrays = [np.array(v, object if isinstance(v[0], str) else None) for v in columns.values()]
    options |= {"geometry_type": shapes[0].geom_type, "crs": crs}
    pyogrio.raw.write(path, shapely.to_wkb(shapes), arrays, list(columns), **options)


def _answers():
    def points(places):
        return [{"location": [x, y], "distance": 3.5} for _, x, y in places]

    osrm = {"code": "Ok", "durations": SECONDS, "sources": points(SITES)}
    osrm["destinations"] = points(ZONES)
    query = {"locations": [place[1:] for place in SITES + ZONES], "sources": [0, 1, 2]}
    query["destinations"] = list(range(3, 9))
    valhalla = {"sources": [{"lon": x, "lat": y} for _, x, y in SITES]}
    valhalla["targets"] = [{"lon": x, "lat": y} for _, x, y in ZONES]
    valhalla["sources_to_targets"] = [
        [{"from_index": s, "to_index": z, "time": time} for z, time in enumerate(row)]
        for s, row in enumerate(SECONDS)
    ]
    ors = osrm | {"metadata": {"query": query}}
    return {"osrm.json": osrm, "ors.json": ors, "valhalla.json": valhalla}


def write_all(folder):
    trees = _answers() | {"learned.json": {"policy": POLICY, "tuning": TUNING}}
    files = TABLES | {name: json.dumps(tree) for name, tree in trees.items()}
    files |= {"town.toml": SETTINGS, "network.toml": NETWORK, "roads.osm": osm()}
    files |= {"zones.kml": kml(), "zones.kmz": zipped({"doc.kml": kml()})}
    files |= {"zones.geojson": geojson(SQUARES, AREAS), "roads.geojson": geojson(LINES, ROADS)}
    files["sites.geojson"] = geojson([shapely.Point(s[1:]) for s in SITES], {"id": ["S1", 2, 3]})
    files |= {"stations.xlsx": xlsx(_cells(STATIONS)), "stations.ods": ods(_cells(STATIONS))}
    files["calls.xlsx"] = xlsx(
        [["received", "zone", "on scene"]]
        + [[_at(99 * n), f"Z{n + 1}", timedelta(minutes=20)] for n in range(6)]
    )
    for name, data in files.items():
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    for stem, shapes, columns in (("zones", SQUARES, AREAS), ("roads", LINES, ROADS)):
        for ending in ("gpkg", "shp"):
            write_layer(folder / f"{stem}.{ending}", shapes, columns)
        parts = [folder / f"{stem}.{ending}" for ending in ("shp", "shx", "dbf", "prj", "cpg")]
        (folder / f"{stem}.zip").write_bytes(zipped({p.name: p.read_bytes() for p in parts}))
    with osmium.SimpleWriter(osmium.io.File(str(folder / "roads.pbf"), _PLAIN_PBF)) as writer:
        for item in osmium.FileProcessor(folder / "roads.osm"):
            writer.add(item)


_PLAIN_PBF = "pbf,pbf_compression=none"  # or a checksum would catch nearly every mutation

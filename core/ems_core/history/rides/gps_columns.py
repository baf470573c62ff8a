"""Which columns of a GPS log hold the vehicle, the time, the place and the lights."""

import re

from ems_core.base.progress import Progress
from ems_core.files.calls.columns import settle_time
from ems_core.files.tables.cells import is_missing, words_of
from ems_core.files.tables.columns import Columns, ask_for, header_hits, recognise
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.grid import choose_grid
from ems_core.files.tables.headings import UNIT, Field, fields_of, known_as
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Table, find_header
from ems_core.files.tables.values import flag


def _each(endings: str) -> str:
    return " ".join(
        noun + ending for noun in f"{UNIT} asset device".split() for ending in endings.split()
    )


FIELDS = (
    known_as(
        "unit",
        "Vehicle",
        _each("id"),
        f"{UNIT} callsign roepnummer funkrufname {_each('number no nr code name')}",
        "licenceplate licenseplate plate numberplate registration kenteken kennzeichen",
        "asset device tracker trackerid imei vin",
    ),
    known_as(
        "time",
        "Time of the position",
        "gpstime gpsdatetime gpstimestamp fixtime positiontime",
        "timestamp datetime dateandtime dttm datumtijd datumentijd zeitstempel eventtime",
        "time recordedat logtime localtime utc timeutc tijd tijdstip zeit uhrzeit heure hora epoch",
        words="timestamp datetime",
    ),
    known_as("date", "Date, if separate", "date gpsdate datum fecha"),
    *(item for item in fields_of("calls") if item.name in ("x", "y", "geometry")),
    known_as(
        "lights",
        "Lights",
        "lights lightson flashinglights emergencylights warninglights bluelights bluelight "
        "lightbar beacon beacons lightsandsirens lightssirens zwaailicht blaulicht gyrophare",
        "siren sirens sirenon sirene sondersignal emergency emergencymode urgent code3",
        words="lights lightbar",
    ),
    known_as(
        "event",
        "Event",
        "event eventdescription descriptionevent eventtype eventname gebeurtenis ereignis",
        "description omschrijving message reason status",
    ),
    known_as("unit_type", "Vehicle type", _each("type class") + " voertuigtype", "type typ soort"),
)
_LIGHTS = re.compile(r"light|beacon|zwaail|blaul|gyroph|sondersignal")
_OTHER_LIGHTS = re.compile(r"head|brake|engine|traffic|fog|scene|work|daylight")
_ON = {"on", "aan", "an", "ein", "active", "activated", "start", "started", "begin", "high"}
_OFF = {"off", "uit", "aus", "inactive", "deactivated", "end", "ended", "stop", "stopped", "low"}
_OFF |= {"einde", "eind", "ende"}


def switched(cell: str) -> bool | None:
    """A cell of a column that says whether the lights are on."""
    words, answer = set(words_of(cell)), flag(cell)
    if answer is not None:
        return answer
    return False if words & _OFF else True if words & _ON else None


def switches(event: str) -> bool | None:
    """What an event such as "Start flashing lights" does to the lights."""
    text = event.casefold()
    return switched(event) if _LIGHTS.search(text) and not _OTHER_LIGHTS.search(text) else None


def open_log(spec: FileSpec, progress: Progress) -> Table:
    hits = header_hits(FIELDS, spec)
    grid = choose_grid(grids_of(spec, progress), spec, lambda g: max(map(hits, g.head[:60])))
    row = spec.reading.header_row
    return Table(grid, spec, find_header(grid, hits) if row is None else row)


def log_columns(table: Table) -> Columns:
    def could_hold(item: Field, column: int) -> bool:
        cells = [cell for cell in table.sample.column(column) if not is_missing(cell)]
        return item.name != "lights" or not cells or any(switched(c) is not None for c in cells)

    columns = recognise(table, FIELDS, could_hold=could_hold)
    found, questions = columns.found, columns.questions
    settle_time(table, columns, of="each position")
    if "x" in found and "y" in found:
        found.pop("geometry", None)
    elif "geometry" in found:
        found.pop("x", None)
        found.pop("y", None)
    else:
        for name, words in (("x", "longitude or X"), ("y", "latitude or Y")):
            if name not in found and name not in questions:
                questions[name] = ask_for(table, name, f"no heading says which is the {words}.")
    if "lights" in found:
        questions.pop("event", None)
    return columns

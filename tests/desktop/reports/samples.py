"""Generated results to print."""

from datetime import UTC, datetime
from random import Random

from ems_core.results.parts import Chart, Column, Figure, Layer, Series, Sheet, Table
from ems_core.results.result import Provenance, Result
from ems_core.scenario import ComplianceTable

AWKWARD = [
    "=1+1",
    "<b>Bold</b> & Co",
    "</script><i>x",
    "Łódź Śródmieście",
    "Пожарная часть 7",
    "Saint Mary of the Meadows Community Ambulance and Rescue Station, north entrance",
]


def sheet(levels=6, names=AWKWARD, swaps=False, title=""):
    """With `swaps`, every third level also moves a unit."""
    random, ids = Random(levels), [f"S{i}" for i in range(len(names))]
    row, counts = [0] * len(ids), []
    for level in range(levels):
        if swaps and level % 3 == 2:
            row[random.choice([i for i, units in enumerate(row) if units])] -= 1
            row[(level + 2) % len(ids)] += 1
        row[level % len(ids)] += 1
        counts.append(tuple(row))
    return Sheet(
        table=ComplianceTable(stations=ids, counts=counts),
        title=title,
        station_names=dict(zip(ids, names, strict=True)),
        target="12 min",
        rules=("Count the available units.", "Move the fewest units needed."),
    )


def result(*sheets, scenario="Vale & <Hill>", fictional=True, **parts):
    x = tuple(range(20))
    curves = [
        Series(label=n, x=x, y=[1 - k**i for i in x]) for n, k in (("New", 0.7), ("Old", 0.8))
    ]
    bars = [Series(label="Busy", x=range(6), y=(0.1, 0.5, 0.3, 0.2, 0.4, 0.6))]
    shares = {"y_label": "Share", "y_format": "share"}
    late = {"value": 0.042, "interval": (0.04, 0.044), "today": 0.099, "format": "share"}
    usual = {
        "study": "table",
        "title": "Sample study",
        "summary": "Fewer calls are reached late than today.",
        "data": {"late_share": 0.042},
        "figures": [Figure(label="Reached late", **late), Figure(label="Moves", value=None)],
        "tables": [
            Table(
                title="Stations: [all]",
                columns=[Column(label="Station"), Column(label="Change", format="minutes")],
                rows=[(name, -1.5) for name in AWKWARD],
            )
        ],
        "charts": [
            Chart(
                title="Reached", kind="line", x_label="Minutes", series=curves, x_mark=12, **shares
            ),
            Chart(
                title="Load", kind="bar", x_label="Post", series=bars, categories=AWKWARD, **shares
            ),
        ],
        "zones": ("007", "=2+2"),
        "layers": [Layer(title="Late", format="share", values=(0.25, None))],
        "notes": ["Times between stations are estimated."],
        "provenance": Provenance(
            scenario=scenario,
            fingerprint="0123456789abcdef",
            fictional=fictional,
            parameters={"seed": 7, "method": "mexcrp", "pinned": ["S1"], "time_limit": None},
            version="0.1.0",
            created=datetime(2025, 3, 4, 5, 6, tzinfo=UTC),
        ),
    }
    return Result(sheets=sheets, **(usual | parts))

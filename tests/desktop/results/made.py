"""Results written out by hand, so that the views are tested without the studies."""

from ems_core.results.parts import Chart, Column, Figure, Series, Sheet, Table
from ems_core.results.result import Result
from ems_core.scenario import ComplianceTable
from ems_core.studies.study import provenance
from ems_core.studies.table.parameters import TableParameters
from tests.regions import small_region

MARKUP = "<b>=1+1</b> & co"


def region():
    """S0 has room for one unit, and S1 has a name that looks like markup."""
    scenario = small_region(units=3)
    first, second, *rest = scenario.stations
    return scenario.changed(
        stations=[first.changed(capacity=1), second.changed(name=MARKUP), *rest]
    )


def sheet(title=""):
    levels = [{"S2": 1}, {"S2": 1, "S0": 1}, {"S2": 1, "S0": 1, "S1": 1}]
    return Sheet(
        table=ComplianceTable.from_levels(levels),
        title=title,
        station_names={"S0": "Station 0", "S1": MARKUP, "S2": "Station 2"},
        target="8 min",
        rules=("Fill the posts in order.",),
    )


def chart(kind, **more):
    series = [Series(label=name, x=(0, 1, 2), y=(0.1, 0.3, 0.2)) for name in (MARKUP, "Today")]
    parts = {"x_label": MARKUP, "y_label": "Late", "series": series, "y_format": "share"}
    return Chart(title=MARKUP, kind=kind, **parts | more)


def result(scenario, parameters=None, **parts):
    rows = (("Station 10", 2.5), ("=1+1", None), ("Station 2", 11.0))
    columns = (Column(label="Station"), Column(label="Mean", format="minutes"))
    late = Figure(
        label="Late",
        value=0.05,
        format="share",
        interval=(0.04, 0.06),
        today=0.1,
        today_interval=(0.09, 0.11),
        lower_is_better=True,
    )
    whole = {
        "figures": (late,),
        "sheets": (sheet(),),
        "tables": (Table(title="By station", columns=columns, rows=rows),),
        "charts": (chart("line", x_mark=1),),
        "notes": (MARKUP,),
        "data": {},
    }
    source = provenance(scenario, parameters or TableParameters())
    return Result(study="table", title=MARKUP, summary=MARKUP, provenance=source, **whole | parts)

"""From a result as formats 1 and 2 store it to format 3.

Those formats have only labels, so this is the one place that goes by a result's English. What it
knows of them is history, and does not change when a study is reworded.
"""

from typing import Any

from ems_core.files.project.upgrade.headings import add_headings
from ems_core.files.project.upgrade.keys import TODAY, add_keys

_SERIES = {"This plan": "plan", "This table": "plan", TODAY: "today"}


def upgrade_result(result: dict[str, Any]) -> None:
    """Only adds to it."""
    study = result["study"]
    for kind in ("figures", "tables", "charts", "layers", "card_sets"):
        result.setdefault(kind, [])
    add_keys(result)
    if result["provenance"].get("service") != "maintenance":
        add_headings(result)
    for chart in result["charts"]:
        chart["follows_pick"] = study == "shared-routes"
        for series in chart["series"]:
            series["key"] = _SERIES.get(series["label"], "")
    if study == "matrix":
        result["tables"][0]["alone"] = True
    if study == "risk-map":
        result["baseline"] = "No move-ups"
    if study == "simulate" and str(result["data"].get("plan")).lower().endswith("own policy"):
        result["repeatable"] = False

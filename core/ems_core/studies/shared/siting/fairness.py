"""How evenly a plan serves the zones, as the parts of a result."""

from collections.abc import Mapping
from typing import Any

from ems_core.results.parts import Chart, Figure, Layer, Series, Table
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.wording import TODAY
from ems_core.tuning.siting.fairness import Spread

COLUMNS = {  # for each of the estimates' `MEASURES`, in their order
    "late": column("late_share", "Calls reached late", "share"),
    "mean-time": column("mean_response_minutes", "Mean response", "minutes"),
    "gini": column("gini", "Inequality (Gini)", "share"),
    "variance": column("variance", "Variance between zones (min²)", "number"),
    "worst-zone": column("worst_zone_minutes", "Slowest zone", "minutes"),
}
Named = Mapping[str, Spread]  # by the name of the plan, the answer first


def equity_data(scenario: Scenario, spread: Spread) -> dict[str, Any]:
    figures = {key: number(value) for key, value in spread.figures._asdict().items()}
    return figures | {"worst_zone": scenario.zones[spread.worst_zone].id}


def equity_figures(own: Spread, today: Spread | None) -> list[Figure]:
    return [
        Figure(
            key=measure.key,
            label=f"{measure.label}, est.",
            value=number(getattr(own.figures, measure.key)),
            format=measure.format,
            today=number(getattr(today.figures, measure.key)) if today else None,
            lower_is_better=True,
        )
        for measure in (COLUMNS["worst-zone"], COLUMNS["gini"])
    ]


def equity_table(scenario: Scenario, spreads: Named) -> Table:
    measures = [measure for name, measure in COLUMNS.items() if name != "late"]
    columns = [column("plan", "Plan"), *measures, column("worst_zone", "That zone")]
    rows = (
        (name, *numbers(spread.figures), scenario.zones[spread.worst_zone].label)
        for name, spread in spreads.items()
    )
    return table_of("equity", "Equity between zones (estimated)", columns, rows)


def lorenz_chart(spreads: Named) -> Chart:
    series = []
    for name, spread in spreads.items():
        calls, held = spread.lorenz
        key = "today" if name == TODAY else "plan"
        series.append(Series(key=key, label=name, x=calls.tolist(), y=held.tolist()))
    return Chart(
        key="lorenz_curve",
        title="How response time is shared (Lorenz curve)",
        kind="line",
        x_label="Calls, from the fastest zones to the slowest",
        y_label="Share of all response time",
        x_format="share",
        y_format="share",
        series=(*series, Series(label="All zones equal", x=(0, 1), y=(0, 1))),
    )


def response_layers(spreads: Named) -> list[Layer]:
    keys = ("mean_response_minutes", "mean_response_minutes_today")
    return [
        Layer(
            key=key,
            title=f"Mean response, estimated: {name}",
            format="minutes",
            values=numbers(spread.minutes.round(4)),
            scale="estimated",
        )
        for key, (name, spread) in zip(keys, spreads.items(), strict=False)
    ]

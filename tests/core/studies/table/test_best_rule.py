import numpy as np
import pytest

from ems_core import load_scenario, run_study
from ems_core.simulation.plan import FULL
from ems_core.studies.shared.wording import rule_name
from ems_core.studies.table.parameters import TableParameters
from ems_core.tuning.rule_choice import is_clearly_less
from tests.regions import small_region

pytestmark = pytest.mark.usefixtures("short_searches")


def two_towns():
    """Two towns an hour apart, where sending a unit across loses it for long."""
    region = small_region(1, stations=6, zones=60, units=6)

    def apart(places):
        return [one.changed(x=one.x / 3 + n % 2 * 60_000) for n, one in enumerate(places)]

    return region.changed(stations=apart(region.stations), zones=apart(region.zones))


@pytest.mark.parametrize(
    "settings",
    [
        {"compliance": "full"},
        {"compliance": "freed-only"},
        {"longest_move": 10},
        {"move_level": 0},
        {"max_moves_per_call": 0},
        {"method": "mcrp"},
    ],
)
def test_any_wish_about_moves_closes_the_choice_of_rule(settings):
    best = TableParameters(compliance="best")
    assert best.any_rule and not best.changed(**settings).any_rule


def test_a_rule_must_win_by_more_than_chance_and_by_enough_to_matter():
    held = np.array([0.100, 0.120, 0.090, 0.110])
    assert is_clearly_less(held - [0.004, 0.005, 0.003, 0.004], held)
    assert not is_clearly_less(held - [0.02, -0.01, 0.015, -0.009], held)
    assert not is_clearly_less(held - 0.0005, held)


def test_edmonton_gains_from_a_limited_rule_that_the_sheet_gives(real_data):
    city = load_scenario(real_data / "edmonton" / "edmonton.toml")
    chosen = run_study("table", city, calls=100_000, compliance="best")
    late = chosen.data["simulated"]["late_share"]
    assert late < chosen.data["today"]["late_share"] - 0.01
    assert "Move a posted unit only" in " ".join(chosen.sheets[0].rules)
    table = chosen.sheets[0].table
    again = run_study("simulate", city, calls=100_000, table=table, **chosen.data["rule"])
    assert again.data["late_share"] == late


def test_full_compliance_is_the_default_and_a_worse_table_warns():
    chosen, full = (
        run_study("table", two_towns(), calls=40_000, **asked)
        for asked in ({"compliance": "best"}, {})
    )
    assert list(full.data["rule"].values()) == ["full", None, None, None]
    assert chosen.data["simulated"]["late_share"] < full.data["simulated"]["late_share"]
    assert "Its rule is" in chosen.summary and rule_name(FULL) not in chosen.summary
    assert "Today's plan is better" in full.summary
    assert full.sheets[0].rules[0].startswith("Warning")
    assert "--compliance best" in " ".join(full.notes)
    posts_alone = run_study("simulate", two_towns(), calls=40_000, table=full.sheets[0].table)
    assert posts_alone.data["late_share"] == full.data["simulated"]["late_share"]

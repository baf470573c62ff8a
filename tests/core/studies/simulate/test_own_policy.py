import pytest

from ems_core import InputError, run_study, simulate_policy
from tests.regions import small_region

REGION = small_region(1)
KEYS = ("late_share", "mean_response_minutes", "moves_per_call")


def test_todays_rules_written_in_python_give_todays_figures():
    own = simulate_policy(
        REGION,
        choose_unit=lambda call, candidates: candidates[0],
        choose_posts=lambda minute, units: {unit.id: unit.home for unit in units},
        calls=500,
    )
    built_in = run_study("simulate", REGION, calls=500)
    assert [own.data[key] for key in KEYS] == pytest.approx([built_in.data[key] for key in KEYS])


def test_sending_the_furthest_unit_is_worse():
    data = simulate_policy(REGION, choose_unit=lambda call, units: units[-1], calls=500).data
    assert data["mean_response_minutes"] > data["today"]["mean_response_minutes"] + 2


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({"choose_unit": lambda call, units: "U1"}, "one of the candidates"),
        ({"choose_posts": lambda minute, units: {"U99": "S1"}}, "not offered"),
        ({"choose_posts": lambda minute, units: {units[0].id: "S99"}}, "no station"),
        ({"choose_posts": lambda minute, units: {}, "relocation": "rp4"}, "Leave those out"),
    ],
)
def test_a_faulty_policy_is_told_what_it_did(policy, words):
    with pytest.raises(InputError, match=words):
        simulate_policy(REGION, calls=100, **policy)


def test_an_unknown_study_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "table"'):
        run_study("tables", REGION)

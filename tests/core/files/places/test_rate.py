import pytest

from ems_core import load_scenario


@pytest.mark.parametrize(
    ("settings", "rate", "words"),
    [({}, 2.0, "That is the call rate"), ({"demand.calls_per_hour": 1}, 1.0, "is used instead")],
)
def test_calls_per_day_set_the_rate_unless_one_is_given(tmp_path, settings, rate, words):
    files = {"stations": tmp_path / "stations.csv", "zones": tmp_path / "zones.csv"}
    files["stations"].write_text("id,x,y\nA,0,0\n")
    files["zones"].write_text("id,x,y,Calls per day\n1,0,900,18\n2,4000,0,30\n")
    scenario = load_scenario(None, **files, units=3, settings=settings)
    assert scenario.settings.demand.calls_per_hour == pytest.approx(rate)
    assert words in " ".join(scenario.notes)
    assert "call rate is not given" not in " ".join(scenario.notes)

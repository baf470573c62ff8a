"""The two studies of simulated move-ups, against cases whose answer can be worked out."""

import json

import numpy as np
import pytest
from pypdf import PdfReader

from ems_core import InputError, Result, load_scenario, watch
from ems_core.studies.catalogue import STUDIES
from ems_desktop.common.jobs import Jobs
from ems_desktop.reports.export import export
from ems_desktop.results.maps import Maps
from tests.core.simulation.worlds import road
from tests.stand_ins import cancelled_when

MAJOR = {"units": 3, "on_scene": {"distribution": "fixed", "mean": 300}}


def two_towns(major_share=0.02, **demand):
    """A major incident empties a town. With a move-up it is reached at once, else in 20 min."""
    return road(
        [0, 20],
        [0, 0, 0, 20, 20, 20],
        demand={"calls_per_hour": 0.05, "sizes": [1 - major_share, 0, major_share], **demand},
        work={"on_scene": {"distribution": "fixed", "mean": 0.1}, "durations": [MAJOR]},
        travel={"driving_units": "at-destination"},
        response={"when_all_busy": "mutual-aid"},
    )


def run(study, scenario=None, progress=None, **settings):
    return STUDIES[study].run(scenario or two_towns(), {"neighbourhood": 1} | settings, progress)


@pytest.fixture(scope="module")
def risk():
    return run("risk-map", two_towns(0.001), incidents=4000)


def test_gains_in_two_towns():
    result = run("major-incidents", years=600, willingness_range=[0.01])
    data = json.loads(json.dumps(result.data, allow_nan=False))
    model, none = data["strategies"]["model"], data["strategies"]["none"]
    during = 1 - np.exp(-0.05 * 0.02 * 5)
    assert data["calls"]["during_major"] / data["calls"]["all"] == pytest.approx(during, rel=0.15)
    assert none["during_major"]["mean_response_minutes"] == pytest.approx(10, abs=1)
    assert none["decisive"]["late_share"] > 0.97 and model["decisive"]["late_share"] < 0.03
    assert model["moves_per_major_incident"] == pytest.approx(1, abs=0.02)
    low, high = model["decisive"]["gain"]["intervals"]["mean_response_minutes"]
    assert 0.9 < low <= high < 1.02
    assert max(data["by_busy_units"], key=lambda row: row["calls"])["busy_units"] == 3
    assert sum(row["calls"] for row in data["by_busy_units"]) == data["calls"]["decisive"]
    assert [point["strategy"] for point in data["by_willingness"]] == ["model", "kolesar-walker"]


def test_all_calls_match_the_simulate_study_on_any_number_of_workers():
    data = run("major-incidents", years=30, workers=3, willingness_range=[]).data
    plain = run("simulate", calls=data["calls"]["all"], relocation="move-up", workers=1).data
    for key in ("late_share", "mean_response_minutes"):
        assert data["strategies"]["model"]["all"][key] == pytest.approx(plain[key])
        assert data["strategies"]["none"]["all"][key] == pytest.approx(plain["today"][key])


def test_risk_in_two_towns(risk):
    assert risk.data["calls"] == pytest.approx(8000 * 0.05 * 5, rel=0.08)
    by_zone = {n: s["by_zone"]["mean_response_minutes"] for n, s in risk.data["strategies"].items()}
    assert by_zone["none"] == pytest.approx([10, 10], abs=1)
    assert max(by_zone["model"] + by_zone["current-practice"]) < 0.2
    assert Result.model_validate_json(risk.model_dump_json()) == risk


def test_the_risk_map_is_compared_with_no_move_ups(risk):
    assert risk.baseline == "No move-ups"
    strategies, layers = risk.data["strategies"], {layer.key: layer for layer in risk.layers}
    for figure in risk.figures:
        assert figure.value == strategies["model"][figure.key]
        assert figure.today == strategies["none"][figure.key]
        by_zone = strategies["kolesar-walker"]["by_zone"][figure.key]
        assert list(layers[f"{figure.key}_kolesar_walker"].values) == by_zone


@pytest.mark.parametrize("study", ["major-incidents", "risk-map"])
def test_without_major_incidents_the_remedy_is_named(study):
    with pytest.raises(InputError, match=r"demand\.sizes"):
        run(study, two_towns(0))


@pytest.mark.parametrize(
    ("study", "size"), [("major-incidents", {"years": 9000}), ("risk-map", {"incidents": 90_000})]
)
def test_cancel_and_the_time_limit_keep_what_is_done(study, size):
    progress = cancelled_when(lambda share, _: share > 0.02)
    for result in (run(study, progress=progress, **size), run(study, time_limit=0.01, **size)):
        assert any("stopped before" in note for note in result.notes)
        assert result.figures[0].value is not None


@pytest.mark.parametrize("study", ["major-incidents", "risk-map"])
def test_too_short_a_run_says_so_and_still_exports(study, tmp_path):
    size = {"years": 0.001} if study == "major-incidents" else {"incidents": 1}
    result = run(study, two_towns(1e-9, calls_per_hour=1e-6), **size)
    assert "No call came" in result.summary
    for ending in ("json", "html", "xlsx", "pdf"):
        export(result, tmp_path / f"result.{ending}")


def test_the_settings_file_takes_areas(tmp_path):
    (tmp_path / "stations.csv").write_text("id,x,y\nA,1000,1000\nB,9000,1000\n")
    (tmp_path / "zones.csv").write_text("id,x,y,demand\n1,1500,1000,1\n2,8000,1000,1\n")
    (tmp_path / "town.toml").write_text(
        '[files]\nstations = "stations.csv"\nzones = "zones.csv"\n[fleet]\nunits = 6\n'
        '[[demand.area_sizes]]\nstation = "B"\nsizes = [8, 1, 1]\n[[work.durations]]\nunits = 3\n'
        'on_scene = { distribution = "weibull", shape = 1.3, scale = 190, min = 6, max = 1440 }\n'
    )
    scenario = load_scenario(tmp_path / "town.toml")
    assert scenario.settings.work.durations[0].on_scene.scale == 190
    assert None not in run("risk-map", scenario).layers[0].values


def test_compare_and_playback_know_the_strategies():
    plans = [{"relocation": name, "neighbourhood": 1} for name in ("move-up", "kw", "cp")]
    result = STUDIES["compare"].run(two_towns(), {"plans": plans, "calls": 5000})
    assert len(result.data["plans"]) == 4
    assert watch(two_towns(0.5), plans[0], days=30).plan.move_ups.neighbourhood == 1


def test_maps_side_by_side(risk, qtbot, tmp_path):
    jobs = Jobs()
    maps = Maps(risk, jobs)
    qtbot.addWidget(maps)
    maps.show()
    qtbot.waitUntil(lambda: len(maps.images) == 2, timeout=20_000)
    jobs.shut_down()
    export(risk, tmp_path / "risk.pdf")
    assert sum(len(page.images) for page in PdfReader(tmp_path / "risk.pdf").pages) == 2

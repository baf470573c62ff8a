"""A kept result is run again from a saved project, and the verdict is true."""

import zipfile
from dataclasses import replace

import pytest

from ems_core import InputError, Progress, Project, open_project, rerun, run_study, save_project
from ems_core import simulate_policy as own_policy
from ems_core.results.project import KeptResult
from ems_core.scenario import Matrix
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.shared_routes.report import result_of
from ems_core.studies.shared_routes.run import pairs_for
from tests.core.maintenance.learned import hurry
from tests.core.studies.every_study import REGION, VARIANT, call_records, case


def reopened(project, folder):
    save_project(project, folder / "p.emsplan")
    return open_project(folder / "p.emsplan")


def busier(scenario):
    demand = scenario.settings.demand
    more = demand.changed(calls_per_hour=1.3 * demand.calls_per_hour)
    return scenario.changed(settings=scenario.settings.changed(demand=more))


def edited(project):
    return replace(project, scenarios={k: busier(s) for k, s in project.scenarios.items()})


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.usefixtures("short_searches")
def test_every_study_repeats_after_its_scenario_was_edited(name, tmp_path, monkeypatch):
    hurry(monkeypatch)
    monkeypatch.setattr("ems_core.travel.fit.quality._REPEATS", 2)
    scenario, settings = case(name, tmp_path)
    first = run_study(name, scenario, **settings)
    project = Project({"1": scenario or REGION, "2": VARIANT}, "1").keeping("1", first)
    again = rerun(reopened(edited(project), tmp_path), 1)
    assert (again.differences, again.reasons) == ((), ())
    assert again.result.summary == first.summary
    assert (again.result.figures, again.result.tables) == (first.figures, first.tables)


def test_as_now_says_what_differs_and_why():
    project = edited(Project.of(REGION, run_study("simulate", REGION, calls=2000)))
    again = rerun(project, 1, as_now=True)
    assert again.result.figures == run_study("simulate", busier(REGION), calls=2000).figures
    assert again.summary == 'The numbers differ. The scenario "Small region" has changed since.'
    assert " was " in again.differences[0]


def test_a_result_from_before_scenarios_were_kept_runs_on_todays():
    project = Project({"1": busier(REGION)}, "1", (KeptResult("1", run_study("queue", REGION)),))
    assert "does not hold it as it was" in rerun(project, 1).summary
    with pytest.raises(InputError, match="no longer in the project"):
        rerun(replace(project, scenarios={"2": VARIANT}, current="2"), 1)


@pytest.mark.parametrize(("version", "why"), [("0.0.9", "version 0.0.9"), (None, "time limit")])
def test_other_reasons(version, why):
    made = run_study("queue", REGION)
    origin = made.provenance.changed(version=version or made.provenance.version)
    shorter = made.tables[0].changed(rows=made.tables[0].rows[1:])
    other = made.changed(provenance=origin, tables=(shorter, *made.tables[1:]))
    again = rerun(Project.of(REGION, other), 1)
    assert again.differences == (f'The table "{made.tables[0].title}" differs.',)
    assert why in again.summary


def test_another_version_may_word_a_result_otherwise_but_not_change_it():
    made = run_study("add-unit", REGION, calls=2000)
    ranking = next(table for table in made.tables if table.title == "Ranking")

    def as_made_earlier(edit=lambda cell: cell, factor=1):
        """Renamed, with fewer parts, and the columns in another order."""
        table = ranking.changed(
            title="Options",
            columns=[c.changed(label=f"{c.label}!") for c in ranking.columns[:0:-1]],
            rows=[[edit(cell) for cell in row[:0:-1]] for row in ranking.rows],
        )
        figure = made.figures[0].changed(label="Late", value=factor * made.figures[0].value)
        old = made.changed(
            provenance=made.provenance.changed(version="0.0.9"),
            tables=[table],
            figures=[figure],
            layers=[layer.changed(title="A map") for layer in made.layers[:1]],
        )
        return rerun(Project.of(REGION, old), 1)

    def replacing(old, new):
        return lambda cell: cell.replace(old, new) if isinstance(cell, str) else cell

    assert as_made_earlier(replacing(" to ", " up to ")).summary == "The numbers came out the same."
    for edit in (replacing("Station 2", "Station 3"), replacing("Station", "Depot")):
        (found,) = as_made_earlier(edit).differences
        assert '"Options"' in found
    assert as_made_earlier(factor=1.001).differences[0].startswith("Late: ")


def test_earlier_scenarios_share_their_times_and_go_with_their_results(tmp_path):
    ids = [tuple(place.id for place in places) for places in (REGION.stations, REGION.zones)]
    timed = REGION.changed(matrices=[Matrix("stations", "zones", *ids, [[5.0] * 12] * 4)])
    project = edited(Project.of(timed, run_study("check", timed), run_study("queue", timed)))
    for results, scenarios in ((project.results, 2), ((), 1)):
        reopened(replace(project, results=results), tmp_path)
        with zipfile.ZipFile(tmp_path / "p.emsplan") as archive:
            folders = [name.split("/")[0] for name in archive.namelist()]
        assert (folders.count("scenarios"), folders.count("matrices")) == (scenarios, 1)


def test_files_that_moved_changed_or_went(tmp_path):
    path = call_records(tmp_path)
    project = Project.of(REGION, run_study("history", None, file=path))
    assert not project.is_out_of_date(project.results[0])
    (tmp_path / "new").mkdir()
    moved = path.rename(tmp_path / "new" / path.name)
    with pytest.raises(InputError, match=r"calls\.csv is missing"):
        rerun(project, 1)
    path.write_text("".join(moved.read_text().splitlines(keepends=True)[:500]))
    assert rerun(project, 1, look_in=[moved.parent]).summary == "The numbers came out the same."
    changed = rerun(project, 1)
    assert not changed.same and "calls.csv has changed" in changed.summary


def test_a_pair_picked_on_the_map_repeats(tmp_path):
    asked = STUDIES["shared-routes"].parameters()
    found = pairs_for(REGION, asked, Progress())
    made = result_of(found, asked, found.ranked[-1])
    assert rerun(reopened(Project.of(REGION, made), tmp_path), 1).same


def test_a_random_grid_needs_no_scenario(tmp_path):
    made = run_study("dispatch", None, region="grid", grid_side=3, grid_units=3)
    assert rerun(reopened(Project.of(REGION, made), tmp_path), 1).same


def test_a_policy_in_python_is_not_passed_off_as_repeated():
    made = own_policy(REGION, choose_posts=lambda *_: {}, calls=1000)
    with pytest.raises(InputError, match="written in Python"):
        rerun(Project.of(REGION, made), 1)

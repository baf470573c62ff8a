"""What the studies of records give to scripts, and to a service network."""

import re

import pandas as pd
import pytest

from ems_core import run_study
from ems_core.results.exported import as_exported
from tests.core.studies.every_study import REGION, call_records

NETWORK = REGION.changed(settings=REGION.settings.changed(service="maintenance"))


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """With a row that has no time, and one of a unit that the scenario lacks."""
    path = call_records(tmp_path_factory.mktemp("records"))
    records = pd.read_csv(path)
    records.loc[3, "received"] = None
    records.loc[5, "unit"] = "Call your supplier"
    records.to_csv(path, index=False)
    return str(path)


def keys_of(result):
    kinds = [result.figures, result.tables, result.charts, result.layers]
    return [[part.key for part in parts] for parts in (*kinds, *(t.columns for t in result.tables))]


@pytest.mark.parametrize("study", ["history", "calibrate", "back-test", "travel-model"])
def test_every_part_has_a_key_of_its_own(file, study):
    for keys in keys_of(run_study(study, REGION, file=file)):
        assert all(re.fullmatch(r"[a-z][a-z0-9_]*", key) for key in keys)
        assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("study", ["history", "travel-model"])
def test_a_network_has_the_same_keys(file, study):
    usual, network = (run_study(study, scenario, file=file) for scenario in (REGION, NETWORK))
    assert keys_of(network) == keys_of(usual)
    assert network.data["dropped"] == usual.data["dropped"] != {}


def test_rides_are_set_aside_in_the_networks_words(file):
    result = run_study("travel-model", NETWORK, file=file)
    outcomes = next(table for table in result.tables if table.key == "rides_by_outcome")
    assert dict(outcomes.rows)["No known base"] == result.data["dropped"]["no known station"] == 1
    assert any("No base is known for Call your supplier." in note for note in result.notes)


def test_rows_set_aside_keep_the_planners_headings(file):
    tables = {table.key: table for table in run_study("history", NETWORK, file=file).tables}
    assert tables["set_aside_by_reason"].rows == (("No time of failure", 1),)
    labels = {column.key: column.label for column in tables["set_aside_rows"].columns}
    assert (labels["unit"], labels["on_scene"]) == ("unit", "on scene")


@pytest.mark.parametrize(
    ("scenario", "heading"), [(REGION, "Reached late"), (NETWORK, "Failures reached late")]
)
def test_exported_files_keep_their_headings(file, scenario, heading):
    figures = as_exported(run_study("history", scenario, file=file)).figures
    assert next(one.label for one in figures if one.key == "late_share") == heading

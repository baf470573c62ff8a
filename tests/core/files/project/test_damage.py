"""Damaged project files give a clear refusal, or whatever is sound in them."""

import json
import os
import zipfile
from random import Random

import pytest

from ems_core import InputError, Progress, Project, open_project, save_project
from ems_core.files.project.file import open_sound_parts
from ems_core.studies.catalogue import STUDIES
from tests.core.files.fuzz import mutations
from tests.core.files.project.test_project_file import VERSION_1, VERSION_2
from tests.core.studies.cancelling import inputs_for
from tests.regions import small_region

ODD = [None, True, -1, 0, 1e308, 10**30, float("nan"), "", "x", "\ud800", [], [[]], {}, {"a": 1}]


def entries_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, entries):
    path.write_bytes(mutations.zipped(entries))
    return path


def mutated(node, random):
    """With one value replaced, removed or doubled, at any depth."""
    if not node or not isinstance(node, dict | list) or random.random() < 0.1:
        return random.choice(ODD)
    key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if (roll := random.random()) < 0.1:
        del node[key]
    elif roll < 0.2 and isinstance(node, list):
        node.append(node[key])
    else:
        node[key] = mutated(node[key], random)
    return node


def scrambled(data, random):
    at, length = random.randrange(len(data)), random.choice([1, 1, 2, 8, 200])
    piece = random.choice([b"", bytes(length), b"\xff" * length, random.randbytes(length)])
    return data[:at] + piece + data[at + length :]


def fuzz(original, folder, tries):
    random, entries, path = Random(1), entries_of(original), folder / "p.emsplan"
    truth, opened = open_project(original), 0
    for attempt in range(tries):
        name = random.choice(list(entries))
        if in_the_zip := attempt % 3 == 0:
            path.write_bytes(scrambled(original.read_bytes(), random))
        elif name.endswith(".json"):
            zipped(path, entries | {name: json.dumps(mutated(json.loads(entries[name]), random))})
        else:
            zipped(path, entries | {name: scrambled(entries[name], random)})
        try:
            project, left_out = open_sound_parts(path, Progress())
        except InputError as error:
            assert "p.emsplan" in str(error)
            continue
        opened += 1
        if in_the_zip:  # its checksums let no change through
            for key, scenario in project.scenarios.items():
                assert scenario.fingerprint == truth.scenarios[key].fingerprint
            assert all(kept in truth.results for kept in project.results)
            assert left_out or project.results == truth.results
        for kept in project.results:
            project.is_out_of_date(kept)
        save_project(project, folder / "again.emsplan")
        again = open_project(folder / "again.emsplan")
        assert again.scenario.fingerprint == project.scenario.fingerprint
    assert 0 < opened < tries


@pytest.mark.parametrize("original", [VERSION_1, VERSION_2, "roads"], ids=["1", "2", "roads"])
def test_mutations_give_a_refusal_or_a_whole_project(tmp_path, original):
    if original == "roads":
        scenario, _ = inputs_for(STUDIES["routes"], small_region(zones=4), tmp_path, 2)
        save_project(Project.of(scenario), original := tmp_path / "roads.emsplan")
    fuzz(original, tmp_path, int(os.environ.get("EMS_FUZZ_TRIES", "90")))


def within(stored, read):
    """Whether all that was stored was read. Later releases add fields, with defaults."""
    if isinstance(stored, dict):
        return all(key in read and within(value, read[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(read) and all(map(within, stored, read))
    return stored == read


@pytest.mark.parametrize(
    "original", sorted(VERSION_1.parent.glob("*.emsplan")), ids=lambda file: file.stem
)
def test_every_value_in_a_file_of_each_version_survives(tmp_path, original):
    save_project(open_project(original), tmp_path / "again.emsplan")
    again = entries_of(tmp_path / "again.emsplan")
    for name, data in entries_of(original).items():
        if name.endswith(".json"):
            stored = json.loads(data)
            if name == "project.json":
                del stored["version"], stored["written_by"]
            assert within(stored, json.loads(again[name])), name
        else:
            assert data == again[name]

"""Files as Windows presents them: under accented names, and with no right to make links."""

import bz2
import errno
import gzip
import ntpath
import os
import sqlite3
import sys
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import osmium
import pytest

from ems_core import Cancelled, InputError, Progress
from ems_core.base.paths import user_path
from ems_core.files.atomic import replacing
from ems_core.files.layers.source import Source
from ems_core.files.opening import opening
from ems_core.files.roads.osm import read_osm
from tests.core.files.layers.samples import NAMES, POINTS, read_layer, write

WORLD = (-180, -90, 180, 90)
ROADS = 3000


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Temporary files go here too, as they do under a user of that name."""
    (accented := tmp_path / "Łódź é").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(accented))
    return accented


@pytest.fixture
def narrow_names(monkeypatch):
    """osmium looks for the file that Windows takes the name's bytes to mean."""
    file = osmium.io.File
    if sys.platform != "win32":
        misread = lambda name, kind: file(name.encode().decode("latin-1"), kind)  # noqa: E731
        monkeypatch.setattr(osmium.io, "File", misread)


@pytest.fixture
def forms(tmp_path):
    """One file of roads, in each way that it may be packed."""
    nodes = [f'<node id="{n}" lon="{n / 1e3}" lat="{n % 7}"/>' for n in range(1, ROADS + 2)]
    ways = [
        f'<way id="{n}"><nd ref="{n}"/><nd ref="{n + 1}"/><tag k="highway" v="road"/></way>'
        for n in range(1, ROADS + 1)
    ]
    xml = "".join(['<osm version="0.6">', *nodes, *ways, "</osm>"]).encode()
    (tmp_path / "plain.osm").write_bytes(xml)
    with osmium.SimpleWriter(str(tmp_path / "plain.pbf")) as writer:
        for item in osmium.FileProcessor(str(tmp_path / "plain.osm")):
            writer.add(item)
    halves = xml[:9000], xml[9000:]
    return {
        "xml": xml,
        "nodes last": "".join(['<osm version="0.6">', *ways, *nodes, "</osm>"]).encode(),
        "pbf": (tmp_path / "plain.pbf").read_bytes(),
        "gz": gzip.compress(xml),
        "gz in parts": b"".join(map(gzip.compress, halves)),
        "bz2 in parts": b"".join(map(bz2.compress, halves)),
    }


def assert_whole(path):
    ways, _ = read_osm(path, WORLD, Progress())
    ends = np.repeat(np.arange(1, ROADS + 2), 2)[1:-1]
    assert ways.points == pytest.approx(np.column_stack([ends / 1e3, ends % 7]))


def test_openstreetmap_under_an_accented_name(folder, forms, narrow_names):
    for name, data in forms.items():
        (folder / name).write_bytes(data)
        assert_whole(folder / name)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a name that is not Unicode")
def test_openstreetmap_under_a_name_from_an_old_archive(tmp_path, forms):
    (path := tmp_path / os.fsdecode(b"Qu\xe9bec.pbf")).write_bytes(forms["pbf"])
    assert_whole(path)


def test_damage_and_cancel_are_noticed_under_an_accented_name(folder, forms, narrow_names):
    for name, data in forms.items():
        (folder / name).write_bytes(data[:-40])
        with pytest.raises(InputError, match="damaged or cut short"):
            read_osm(folder / name, WORLD, Progress())
    (progress := Progress()).cancel()
    with pytest.raises(Cancelled):
        read_osm(folder / "xml", WORLD, progress)


def test_a_name_that_starts_with_a_tilde_is_no_users_folder(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("USERPROFILE", "C:/Users/planner")
        patch.setenv("USERNAME", "planner")
        patch.setattr(sys, "platform", "win32")
        patch.setattr(os.path, "expanduser", ntpath.expanduser)
        paths = user_path("~zones.csv"), user_path("~/zones.csv")
    assert paths == (Path("~zones.csv"), Path("C:/Users/planner/zones.csv"))


@pytest.mark.parametrize("using", [opening, replacing])
def test_a_character_that_windows_bars_is_named(tmp_path, using):
    for name, barred in (("what if?.csv", True), ("plan.csv", False)):
        with pytest.raises(InputError) as refusal, using(tmp_path / name):
            raise OSError(errno.EINVAL, "Invalid argument")
        assert ("a name cannot hold" in str(refusal.value)) == barred


def denied(*_):
    raise OSError(22, "A required privilege is not held by the client")


@pytest.fixture(params=["made", "denied", "only reported"])
def links(request, monkeypatch):
    if request.param != "made":
        link = denied if request.param == "denied" else lambda *_: None
        monkeypatch.setattr(Path, "symlink_to", link)


@pytest.fixture
def editor(folder):
    """A program that has a GeoPackage open, as QGIS has it, and has saved an edit."""
    path = write(folder / "Stations.GPKG", POINTS, layer="stations", name=NAMES)
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for (name,) in triggers.fetchall():  # they call functions of GDAL's
            database.execute(f'DROP TRIGGER "{name}"')
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("UPDATE stations SET name = 'Edited' WHERE fid = 1")
        assert b"Edited" not in path.read_bytes()
        yield path, database


@pytest.mark.parametrize("ending", [".shp", ".gpkg"])
def test_layers_are_read_with_or_without_links(folder, links, ending):
    path = write(folder / f"é{ending}", POINTS, name=NAMES)
    assert read_layer(path).attributes["name"] == NAMES


def test_edits_saved_in_an_open_geopackage_are_read(editor, links):
    path, database = editor
    database.execute("BEGIN")
    database.execute("UPDATE stations SET name = 'Not saved' WHERE fid = 2")
    before = {file: file.stat().st_mtime_ns for file in path.parent.iterdir()}
    assert read_layer(path).attributes["name"] == ["Edited", NAMES[1]]
    assert {file: file.stat().st_mtime_ns for file in path.parent.iterdir()} == before
    database.execute("COMMIT")


def test_edits_are_read_from_a_zip_of_the_open_geopackage(editor, tmp_path):
    path, _ = editor
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in (path.name, f"{path.name}-wal"):
            archive.write(path.with_name(name), f"maps/{name}")
    assert read_layer(tmp_path / "all.zip").attributes["name"][0] == "Edited"


@pytest.mark.parametrize("saves", [1, 100])
def test_a_geopackage_that_changes_while_it_is_copied(editor, monkeypatch, saves):
    (path, database), copy, left = editor, Source.copy_to, list(range(saves))

    def copy_and_be_overtaken(source, *arguments):
        copy(source, *arguments)
        if left and source.path == path:  # the log is emptied into a file that is copied already
            database.execute("UPDATE stations SET name = ? WHERE fid = 2", [f"No. {left.pop()}"])
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            os.utime(path, (len(left), len(left)))  # whatever the clock's resolution

    monkeypatch.setattr(Source, "copy_to", copy_and_be_overtaken)
    if saves == 1:
        assert read_layer(path).attributes["name"] == ["Edited", "No. 0"]
    else:
        with pytest.raises(InputError, match="being changed by another program"):
            read_layer(path)

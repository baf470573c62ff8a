"""The parts of the bundle's recipe. The build itself is tested before a release."""

import os
import struct
import subprocess
import sys
from importlib.metadata import Distribution, distribution

import pytest
from PySide6.QtGui import QImage

from ems_core.base import child
from ems_core.studies.catalogue import STUDIES
from ems_desktop.cli import parser
from installer import bundle, checking, contents, icons, launch, notices

SVG = contents.ROOT / "resources" / "icon.svg"


def test_modules_imported_by_name_are_bundled():
    wanted = {
        s.module if "." in s.module else f"ems_core.studies.{s.module}" for s in STUDIES.values()
    }
    wanted |= {"ems_core.solver.worker", "ems_desktop.reports.pdf.__main__"}
    assert wanted <= set(contents.modules())


def test_the_wheels_data_is_bundled_in_place(tmp_path):
    page = tmp_path / "ems_desktop" / "manual" / "guides" / "install.md"
    page.parent.mkdir(parents=True)
    page.touch()
    page.with_name("code.py").touch()
    own = [pair for pair in contents.data_files(tmp_path) if pair[1].startswith("ems_")]
    assert own == [(str(page), str(page.parent.relative_to(tmp_path)))]


def test_the_launcher_knows_a_child_from_a_command(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", lambda command, **_: command)
    command = child.Child("ems_core.simulation.precompile", "tables").process[1:]
    assert launch.child_arguments(command) == [
        str(os.getpid()),
        "ems_core.simulation.precompile",
        "tables",
    ]
    for arguments in ([], command[:4], [*command[:4], "pip"], ["table", *command]):
        assert not launch.child_arguments(arguments)


@pytest.mark.skipif(sys.platform != "linux", reason="Linux's library path")
@pytest.mark.parametrize("original", [{}, {"LD_LIBRARY_PATH_ORIG": "/opt/lib"}])
def test_other_programs_get_the_users_library_path(original):
    environment = {"LD_LIBRARY_PATH": "/bundle", **original}
    launch.hide_bundle(environment)
    assert environment.get("LD_LIBRARY_PATH") == original.get("LD_LIBRARY_PATH_ORIG")


def test_libraries_go_with_the_last_file_that_needs_them():
    needs = {"xcb": ["libQt6Gui.so.6"], "gui": ["libxkb.so.0"], "gtk-plugin": ["libgtk.so.0"]}
    entries = [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", "xcb", "BINARY"),
        ("PySide6/Qt/lib/libQt6Gui.so.6", "gui", "BINARY"),
        ("libxkb.so.0", "xkb", "BINARY"),
        ("libpython3.11.so.1.0", "python", "BINARY"),
        ("PySide6/Qt/plugins/platformthemes/libqgtk3.so", "gtk-plugin", "BINARY"),
        ("libgtk.so.0", "gtk", "BINARY"),
        ("libstdc++.so.6", "c++", "BINARY"),
    ]
    used = list(filter(contents.is_used, entries))
    assert contents.without_orphans(used, lambda file: needs.get(file, [])) == entries[:4]


def test_icons_hold_the_drawing_at_the_sizes_they_state():
    ico, icns = icons.ico(SVG), icons.icns(SVG)
    for number in range(struct.unpack_from("<H", ico, 4)[0]):
        side, length, start = struct.unpack_from("<B7x2I", ico, 6 + 16 * number)
        picture = QImage.fromData(ico[start : start + length])
        assert picture.width() == (side or 256)
    assert picture.pixelColor(20, 128).name() == "#0b5c9c"
    assert struct.unpack_from(">4sI", icns) == (b"icns", len(icns))
    assert QImage.fromData(icns[icns.index(b"ic08") + 8 :]).width() == 256


def test_a_package_without_a_licence_text_stops_the_build(tmp_path):
    info = tmp_path / "thing-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: thing\nVersion: 1\n")
    (info / "RECORD").write_text("thing-1.dist-info/METADATA,,\nthing-1.dist-info/LICENSE,,\n")
    (info / "LICENSE").write_text("\n")
    with pytest.raises(notices.NoticeError, match="thing brings no licence"):
        notices.package_notice(Distribution.at(info))
    (info / "LICENSE").write_text("Use it well.")
    assert "Use it well." in notices.package_notice(Distribution.at(info))
    assert "Qt: lgpl-3.0" in notices.package_notice(distribution("PySide6-Essentials"))


def test_every_embedded_library_is_printed_with_its_holders():
    named = set()
    for wheel, inside in notices._EMBEDDED.items():
        text = notices.package_notice(distribution(wheel))
        for name in inside["libraries"]:
            library = notices._LIBRARIES[name]
            assert library["copyright"] or library["note"] in text
            assert all(f"Copyright (c) {line}\n" in text for line in library["copyright"])
            named.add(name)
    assert named == set(notices._LIBRARIES)


def test_the_solvers_dlls_are_bundled_where_it_loads_them(tmp_path):
    folder = tmp_path / "ortools" / ".libs"
    folder.mkdir(parents=True)
    for name in ("highs.dll", "libhighs.so.1"):
        (folder / name).touch()
    assert contents.preloaded_libraries(tmp_path) == [(str(folder / "highs.dll"), "ortools/.libs")]


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("libreadline.so.8", "GPL alone"),
        ("libQt6VirtualKeyboard.so.6", "GPL alone"),
        ("libstray.so.1", "No licence notice"),
    ],
)
def test_a_library_that_may_not_be_handed_on_stops_the_build(tmp_path, monkeypatch, name, why):
    monkeypatch.setattr(notices, "distributions", list)
    monkeypatch.setattr(notices, "distribution", lambda _: None)
    monkeypatch.setattr(notices, "_python_notice", str)
    with pytest.raises(notices.NoticeError, match=why):
        notices.gather([(name, str(tmp_path / name), "BINARY")], own=tmp_path / "site")


def test_the_bundles_check_has_a_valid_command_for_every_study():
    for study in STUDIES.values():
        name, *arguments = checking.study_command(study).split()
        assert name == study.name and parser.parse(study, arguments)


@pytest.mark.skipif(sys.platform != "linux", reason="the Linux installer")
def test_install_upgrade_and_uninstall(tmp_path):
    folder, home = tmp_path / "unpacked here", tmp_path / "a $home"
    bundle.add_linux_files(folder)
    (folder / "ems-desktop").write_text('#!/bin/sh\necho "$1" >"$HOME/ran"\n')
    (folder / "ems-desktop").chmod(0o755)
    (folder / "old").touch()

    def run(script, *arguments):
        environment = {"HOME": str(home), "PATH": os.defpath}
        subprocess.run([script, *arguments], env=environment, check=True, capture_output=True)

    run(folder / "install.sh")
    program = (home / ".local/bin/ems-desktop").resolve(strict=True)
    entry = (home / ".local/share/applications/ems-desktop.desktop").read_text()
    assert 'Exec="{}" %f\n'.format(str(program).replace("$", r"\\$")) in entry
    assert (home / "ran").read_text() == "simulate\n"
    (folder / "old").unlink()
    run(folder / "install.sh")
    run(program.with_name("install.sh"))  # over itself
    assert program.exists() and not program.with_name("old").exists()
    run(program.with_name("install.sh"), "--uninstall")
    assert not list(home.rglob("ems-desktop*")) and (home / "ran").exists()

"""The Windows recipe's parts that need no Wine. `start.py check-windows` tests the rest."""

import json
import shutil

import pytest

from ems_core import __version__
from installer import contents, notices
from installer.windows import libraries, setup_program
from installer.windows.check_commands import same


@pytest.mark.skipif(not setup_program.nsis_compiler(), reason="NSIS is not installed")
def test_the_installer_is_made_and_asks_for_no_rights(tmp_path):
    bundle = tmp_path / "Łódź é"
    (bundle / "_internal").mkdir(parents=True)
    for name in ("ems-desktop.exe", "ems-desktop-window.exe", "LICENCES.txt", "_internal/a"):
        (bundle / name).write_text(name)
    made = setup_program.pack(bundle, tmp_path / "ems é.exe").read_bytes()
    assert made.startswith(b"MZ") and b'level="asInvoker"' in made
    assert __version__.encode("utf-16-le") in made


def test_without_nsis_the_remedy_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    with pytest.raises(FileNotFoundError, match="install NSIS"):
        setup_program.pack(tmp_path, tmp_path / "a.exe")


def test_a_bundle_has_every_library_but_the_systems_and_wines(tmp_path):
    def check(*names, header=b"MZ"):
        (tmp_path / "file").write_bytes(header)
        entries = [(name, str(tmp_path / "file"), "BINARY") for name in names]
        needs = ["KERNEL32.dll", "api-ms-win-crt-math-l1-1-0.dll", "MSVCP140.dll"]
        libraries.require_whole(list(filter(contents.is_used, entries)), lambda _: needs)

    check("solver.dll", "libs/msvcp140.dll", "ucrtbase.dll")
    with pytest.raises(libraries.LibraryError, match=r"solver\.dll needs msvcp140"):
        check("solver.dll")
    with pytest.raises(libraries.LibraryError, match="or Wine's"):
        check("msvcp140.dll", header=bytes(64) + b"Wine builtin DLL")
    with pytest.raises(libraries.LibraryError, match="or Wine's"):
        check("msvcp140.dll", "icuuc.dll")


def test_a_library_of_condas_python_has_its_own_notice(tmp_path):
    package = {"name": "zip", "version": "1", "license": "Zlib", "files": ["bin/zip.dll"]}
    package["extracted_package_dir"] = str(tmp_path / "zip-1")
    (tmp_path / "conda-meta").mkdir()
    (tmp_path / "conda-meta" / "zip-1.json").write_text(json.dumps(package))
    found = notices.conda_libraries(tmp_path)[(tmp_path / "bin" / "zip.dll").resolve()]
    with pytest.raises(notices.NoticeError, match="zip has no licence text"):
        notices.conda_notice(found)
    (tmp_path / "zip-1/info/licenses").mkdir(parents=True)
    (tmp_path / "zip-1/info/licenses/LICENSE").write_text("Use it well.")
    assert "Use it well." in notices.conda_notice(found)[1]


def test_two_systems_may_differ_in_the_last_digits_and_the_time_alone():
    linux = {"late": [0.061], "post": "A", "head": "Made 2026-01-01 10:00 · 12 min", "created": 1}
    assert same(linux, linux | {"late": [0.061 + 1e-13], "created": 2})
    assert same(linux, linux | {"head": "Made 2026-01-01 10:01 · 12 min"})
    for change in ({"late": [0.06101]}, {"late": []}, {"post": "B"}, {"more": 1}):
        assert not same(linux, linux | change)
    assert not same(linux, linux | {"head": "Made 2026-01-01 10:00 · 8 min"})

"""The start script, in a scratch project whose pip is a stand-in that records its calls."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet

from installer import start as script

ROOT = Path(__file__).parents[2]

# Run from the project's folder, `-m pip` and `-m venv` find these before the real ones.
PIP = """
import pathlib, sys, sysconfig
with open("calls.txt", "a") as calls:
    print("pip", sys.argv[-1], file=calls)
print("Collecting numpy")
print("Downloading a page of details")
if pathlib.Path("offline").exists():
    sys.exit(1)
program = "import os, sys; print(os.getcwd(), *sys.argv[1:], sep='|'); sys.exit(len(sys.argv) - 1)"
for name in ("ems_desktop", "pytest"):
    pathlib.Path(sysconfig.get_path("purelib"), name + ".py").write_text(program)
"""
VENV = """
import sys
with open("calls.txt", "a") as calls:
    print("venv", file=calls)
del sys.path[0]
import venv
venv.main([*sys.argv[1:], "--without-pip"])
"""


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "my project"
    shutil.copytree(ROOT / "installer", folder / "installer")
    for name, text in {"pyproject.toml": "", "pip.py": PIP, "venv.py": VENV}.items():
        (folder / name).write_text(text)
    return folder


def start(project, *arguments):
    """The finished process, and the set-up steps that it took."""
    (project / "calls.txt").write_text("")
    command = [sys.executable, project / "installer/start.py", *arguments]
    done = subprocess.run(command, cwd=project.parent, capture_output=True, text=True)
    return done, (project / "calls.txt").read_text().splitlines()


def test_installs_once_and_runs_from_the_callers_folder(project):
    done, steps = start(project, "check", "my file.toml", "--json")
    assert steps == ["venv", "pip ."]
    assert (done.stdout, done.returncode) == (f"{project.parent}|check|my file.toml|--json\n", 3)
    assert "the packages" in done.stderr and "details" not in done.stderr
    assert start(project)[1] == []


def test_the_test_word_adds_the_tools_and_keeps_them(project):
    start(project)
    done, steps = start(project, "test", "-k", "x")
    assert (done.stdout, steps) == (f"{project}|-k|x\n", ["pip .[dev]"])
    assert start(project)[1] == []


@pytest.mark.parametrize("name", ["pyproject.toml", "installer/constraints.txt"])
def test_installs_again_after_a_change(project, name):
    start(project)
    (project / name).write_text("# changed")
    assert start(project)[1] == ["pip ."]


def test_recovers_from_a_failed_install_a_lost_python_and_a_move(project):
    (project / "offline").touch()
    done, _ = start(project)
    assert done.returncode == 2 and "needs the internet" in done.stderr
    assert "a page of details" in done.stderr
    (project / "offline").unlink()
    assert start(project)[1] == ["venv", "pip ."]
    for python in project.glob(".venv/*/python*"):
        if not python.is_dir():
            python.unlink()
    assert start(project)[1] == ["venv", "pip ."]
    assert start(project.rename(project.with_name("moved")))[1] == ["venv", "pip ."]


def test_the_bundler_is_installed_when_first_wanted_and_then_kept(project):
    start(project)
    assert start(project, "bundle", "--help")[1] == ["pip .[bundle]"]
    assert start(project, "test")[1] == ["pip .[dev,bundle]"]
    assert start(project)[1] == []


def test_lint_fails_when_a_tool_does(project):
    done, _ = start(project, "lint")
    assert done.returncode == 1
    assert "Failed: ruff check, ruff format --check, mypy, lint-imports" in done.stderr


@pytest.mark.parametrize("version", [(3, 9), (3, 15)])
def test_another_python_gets_a_message_before_anything_is_made(project, version):
    code = f"import runpy, sys; sys.version_info = {version}; "
    code += "runpy.run_path('installer/start.py', run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", code], cwd=project, capture_output=True, text=True)
    assert done.returncode == 2 and "Python 3.11 to 3.14" in done.stderr
    assert not (project / ".venv").exists()


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [("maxsize", 2**31 - 1, "32-bit"), ("version", "3.14.0 free-threading build", "free-threaded")],
)
def test_builds_of_python_that_have_no_wheels(monkeypatch, name, value, said):
    assert not script.python_obstacle()
    with monkeypatch.context() as patch:
        patch.setattr(sys, name, value)
        obstacle = script.python_obstacle()
    assert said in obstacle


@pytest.mark.parametrize(
    ("system", "processor", "release", "advice"),
    [
        ("Windows", "AMD64", "(AMD64)", ""),
        ("Windows", "ARM64", "(AMD64)", ""),
        ("Windows", "ARM64", "(ARM64)", "Python for x64"),
        ("Darwin", "arm64", "14.0", ""),
        ("Darwin", "arm64", "26.1", ""),
        ("Darwin", "arm64", "13.7.1", "macOS 14"),
        ("Darwin", "x86_64", "15.1", "Apple silicon"),
        ("Linux", "x86_64", "2.36", ""),
        ("Linux", "x86_64", "2.31", "glibc 2.34"),
        ("Linux", "x86_64", "", "glibc 2.34"),
        ("Linux", "aarch64", "2.36", "glibc 2.39"),
        ("Linux", "ppc64le", "2.41", "x86_64 or aarch64"),
        ("FreeBSD", "amd64", "", "Windows on x64"),
    ],
)
def test_computers_that_have_no_wheels(monkeypatch, system, processor, release, advice):
    with monkeypatch.context() as patch:
        patch.setattr("platform.system", lambda: system)
        patch.setattr("platform.machine", lambda: processor)
        patch.setattr("platform.mac_ver", lambda: (release, (), processor))
        patch.setattr("platform.libc_ver", lambda: ("glibc" if release else "", release))
        patch.setattr(sys, "version", release)
        obstacle = script.computer_obstacle()
    assert advice in obstacle if advice else not obstacle


def test_the_script_and_pip_accept_the_same_pythons():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    accepted = SpecifierSet(declared["requires-python"])
    minors = [minor for minor in range(30) if f"3.{minor}.0" in accepted]
    assert ((3, minors[0]), (3, minors[-1])) == (script.OLDEST_PYTHON, script.NEWEST_PYTHON)


def test_progress_follows_what_pip_prints():
    lines = ["Collecting numpy (from x)", "  Downloading numpy.whl", "Collecting scipy>=1"]
    assert script.stage_of(lines) == ("Fetching the packages", "2, scipy")
    assert "Unpacking" in script.stage_of([*lines, "Installing collected packages: a, b"])[0]


def test_every_dependency_is_pinned():
    def name(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    lines = (ROOT / "installer/constraints.txt").read_text().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = declared["dependencies"] + declared["optional-dependencies"]["dev"]
    assert set(map(name, needed)) <= set(map(name, lines))

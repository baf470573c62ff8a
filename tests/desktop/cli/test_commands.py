import json
import os
import signal
import subprocess
import sys
import time

import pytest

from ems_core import __version__
from ems_core.base.errors import InputError
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.study import Study
from ems_desktop.cli import command, main
from ems_desktop.cli.terminal import run_with_progress
from ems_desktop.common.system import missing_library

FILES = {
    "stations.csv": "id,name,x,y\nA,[bold]:fire:[/x],1000,1000\nB,=1+1,9000,1000\n",
    "zones.csv": "id,x,y,demand\n1,1500,1200,5\n2,8500,1500,3\n3,5000,4000,1\n",
    "town.toml": 'name = "Town"\n[files]\nstations = "stations.csv"\nzones = "zones.csv"\n'
    "[fleet]\nunits = 3\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line: (main(line.split()), *capsys.readouterr())


def in_a_process(*words, **environment):
    kept = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}
    return subprocess.run(
        [sys.executable, *words], env=kept | environment, capture_output=True, text=True
    )


def test_a_table_is_written_in_every_format_and_scored_again(run, tmp_path):
    names = [f"t.{ending}" for ending in ("pdf", "xlsx", "csv", "html", "json", "emsplan")]
    outputs = " ".join(f"-o {name}" for name in names)
    status, out, _ = run(f"table town.toml --method mexcrp --calls 2000 --json {outputs}")
    made = json.loads(out, parse_constant=pytest.fail)
    assert status == 0 and made == json.loads((tmp_path / "t.json").read_text())
    assert {"levels", "objective", "bound", "status", "simulated"} <= set(made)
    assert [sum(units.values()) for units in made["levels"].values()] == [1, 2, 3]
    assert all((tmp_path / name).stat().st_size for name in names)
    scored = json.loads(run("simulate t.emsplan --table t.csv --calls 2000 --json")[1])
    assert scored["calls"] == 2000 and scored["moves_per_call"] > 0


def test_names_stay_text_on_the_terminal(run):
    status, out, _ = run("table town.toml --method mcrp --calls 500")
    assert status == 0 and "[bold]:fire:[/x]" in out and "=1+1" in out


def test_the_answer_comes_first_and_detail_on_request(run):
    line = "table town.toml --method mcrp --calls 500"
    short, long = run(line)[1], run(f"{line} --details")[1]
    assert short.splitlines()[1].startswith("With this table")
    assert "Km per day" in long and "Km per day" not in short and "By unit" in short
    moves = next(row for row in short.splitlines() if row.startswith("Move-ups per day"))
    assert moves.split()[-1] == "0"  # today's, with no interval


def test_files_and_settings_without_a_scenario(run):
    line = "check --stations stations.csv --zones zones.csv --units 4 --json"
    data = json.loads(run(f"{line} --set demand.calls_per_hour=0.5 --set name=2024")[1])
    assert data["provenance"]["scenario"] == "2024"
    assert [data[key] for key in ("stations", "zones", "units", "calls_per_hour")] == [2, 3, 4, 0.5]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tabel town.toml", 'Did you mean "table"'),
        ("--json check town.toml", "command comes first"),
        ("absent.emsplan", "does not exist"),
        ("check", "Name a scenario"),
        ("check absent.toml --json", "absent.toml"),
        ("check town.toml --units many", "--units"),
        ("check town.toml --set response.target_minute=3", "target_minutes"),
        ("table town.toml --busy-fraction 2", "--busy-fraction"),
        ("table town.toml -o t.docx", ".pdf"),
        ("table town.toml -o no/t.pdf", "does not exist"),
        ("table town.toml -o ./zones.csv", "input file"),
        ("table example:fire-city --stations stations.csv -o stations.csv", "input file"),
        ("simulate example:fire-city --table zones.csv -o zones.csv", "input file"),
    ],
)
def test_bad_requests_are_refused_before_the_run(run, tmp_path, monkeypatch, line, words):
    monkeypatch.setattr(Study, "run", lambda *_: pytest.fail("the study ran"))
    status, out, err = run(line)
    assert (status, out) == (2, "") and words in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == FILES


def test_a_failed_file_costs_neither_the_answer_nor_the_others(run, monkeypatch, tmp_path):
    def write(scenario, result, path, *rest, real=command.outputs.write):
        if path.suffix == ".pdf":
            raise InputError("The disk is full.")
        real(scenario, result, path, *rest)

    monkeypatch.setattr(command.outputs, "write", write)
    status, out, err = run("check town.toml -o a.pdf -o a.csv")
    assert status == 2 and "Town" in out and "disk is full" in err
    assert (tmp_path / "a.csv").exists()


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_is_a_command_with_help(run, name):
    assert f"\n  {name} " in run("--help")[1]
    status, out, _ = run(f"{name} --help")
    assert status == 0 and "--time-limit SECONDS" in out and "--travel-times FILE" in out


def test_version(run):
    assert run("--version") == (0, f"EMS Desktop {__version__}\n", "")


def test_help_loads_nothing_heavy():
    imports = in_a_process("-X", "importtime", "-m", "ems_desktop", "table", "--help").stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"PySide6", "numba", "pandas", "scipy", "ortools", "xlsxwriter"}


def test_ctrl_c_keeps_the_best_answer(capsys):
    def work(progress):
        time.sleep(0.2)
        signal.raise_signal(signal.SIGINT)
        for _ in range(1000):
            if progress.cancelled:
                return "best so far"
            time.sleep(0.01)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert run_with_progress(work) == "best so far"
    finally:
        signal.signal(signal.SIGINT, before)
    assert "Stopping" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
@pytest.mark.parametrize("environment", [{}, {"DISPLAY": "nonsense"}])
def test_no_display_gets_a_remedy(environment):
    done = in_a_process("-m", "ems_desktop", **environment)
    assert done.returncode == 2 and "The window cannot open" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_missing_library_is_named_with_its_remedy():
    words = missing_library("libEGL.so.1: cannot open shared object file: No such file")
    assert "library libEGL.so.1." in words and "apt-get install libegl1" in words

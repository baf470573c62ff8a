"""The command that runs the benchmarks, on stand-ins for them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

RUNNER = Path(__file__).parents[2] / "benchmarks" / "run_all.py"


def run_all(folder, *names, **variables):
    shutil.copy(RUNNER, folder)
    (folder / "broken.py").write_text("raise SystemExit(3)")
    (folder / "sound.py").write_text("print('measured')")
    command = [sys.executable, folder / RUNNER.name, *names]
    given = os.environ | {"EMS_REAL_DATA": ""} | variables
    return subprocess.run(command, env=given, capture_output=True, text=True, check=False)


def test_a_failure_shows_in_the_status_and_stops_no_other(tmp_path):
    ran = run_all(tmp_path)
    assert (ran.returncode, ran.stderr.strip()) == (1, "Failed: broken")
    assert "measured" in ran.stdout
    assert "real data are skipped" in ran.stdout
    assert run_all(tmp_path, "sound.py").returncode == 0


def test_a_wrong_name_or_folder_is_refused_before_anything_runs(tmp_path):
    assert "Choose from broken, sound." in run_all(tmp_path, "sound", "other").stderr
    ran = run_all(tmp_path, EMS_REAL_DATA=str(tmp_path / "none"))
    assert "is no folder" in ran.stderr
    assert "measured" not in ran.stdout

"""The grid on which calls without zones are mapped."""

import numpy as np
import pandas as pd
import pytest

from ems_core.history.choices import RecordChoices
from ems_core.history.records import read_records
from ems_core.history.squares import squares_over


def test_each_call_lies_in_its_square_and_a_stray_one_in_none(tmp_path):
    points = np.random.default_rng(0).uniform(50_000, 58_000, (2000, 2)).round()
    points[7] = 900_000
    received = pd.date_range("2024-01-01", periods=len(points), freq="7min")
    frame = pd.DataFrame({"received": received, "x": points[:, 0], "y": points[:, 1]})
    frame.to_csv(tmp_path / "calls.csv", index=False)
    squares = squares_over(read_records(RecordChoices(file=str(tmp_path / "calls.csv"))))
    placed = squares.of_incident >= 0
    assert np.flatnonzero(~placed).tolist() == [7]
    centres = squares.in_coordinates(squares.centres)[squares.of_incident[placed]]
    assert np.abs(points[placed] - centres).max() == pytest.approx(squares.side_metres / 2, abs=2)
    # 31 calls a square km: squares of 500 m would hold 8, which is too few.
    assert squares.side_metres == 750

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.files.tables.moments.column import moments_of
from ems_core.files.tables.moments.spelling import parts_of
from ems_core.files.tables.spec import Reading

EPOCH = datetime(1970, 1, 1)
STEPS = np.random.default_rng(0).integers(0, 500 * 1440, 300).tolist()
TIMES = [datetime(2023, 12, 1) + timedelta(minutes=step) for step in (0, 720, *STEPS)]


def read(cells, clocks=None, **reading):
    clocks = None if clocks is None else parts_of(clocks)
    seconds = moments_of(parts_of(cells), Reading(**reading), clocks=clocks).seconds
    return [None if s != s else EPOCH + timedelta(seconds=round(s, 2)) for s in seconds]


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.%f+02:00", "%Y%m%dT%H%M%SZ", "%Y/%m/%d %H:%M:%S"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y, %H.%M", "%m-%d-%y %I:%M%p"),
        *("%d-%b-%y %H:%M", "%A, %B %d, %Y at %I:%M %p", "%a, %d %b %Y %H:%M:%S -0500", "%c"),
        *("%d%b%Y:%H:%M:%S", "%H:%M %d/%m/%Y", "%Y%m%d%H%M", "%Y%m%d%H%M%S", " %d %B %Y\xa0%Hh%M "),
        *("%b %d %Y %I:%M%p", "%Y-%m-%d %H:%M:%S EST", "%d/%m/%Y %H%M", "%Y %b %d %I:%M:%S %p"),
    ],
)
def test_what_strftime_writes_is_read_back(spelling):
    assert read([f"{time:{spelling}}" for time in TIMES]) == TIMES


@pytest.mark.parametrize(
    "write",
    [
        lambda t: t.replace(tzinfo=UTC).timestamp(),
        lambda t: int(t.replace(tzinfo=UTC).timestamp() * 1000),
        lambda t: (t - datetime(1899, 12, 30)) / timedelta(days=1),
        lambda t: f"{t.month}/{t.day}/{t.year} {t.hour}:{t:%M}",
    ],
)
def test_numbers_and_unpadded_dates(write):
    assert read([str(write(time)) for time in TIMES]) == TIMES


@pytest.mark.parametrize(
    "write",
    [
        lambda t: f"{t:%I:%M %p}",
        lambda t: 100 * t.hour + t.minute,
        lambda t: f"{t:%H%M%S}",
        lambda t: f"{t:%H.%M}",
        lambda t: f"1899-12-30 {t:%H:%M:%S}",
        lambda t: (60 * t.hour + t.minute) / 1440,
    ],
)
def test_a_separate_time_column(write):
    assert read([f"{t:%d/%m/%Y}" for t in TIMES], [str(write(t)) for t in TIMES]) == TIMES


def test_other_languages_and_impossible_cells():
    cells = ["3 März 2025 7:05", "3 de marzo de 2025 7:05", "ma 3 mrt. 2025 07:05"]
    bad = ["2025-02-30 7:05", "2025-03-03 7:65", "2025-03-03 25:00", "soon", "", "3 jui 2025"]
    assert read(cells + bad) == [datetime(2025, 3, 3, 7, 5)] * 3 + [None] * 6


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["03/04/2025", "04/04/2025"], "can mean 3 April 2025 or 4 March 2025"),
        (["13/04/2025", "04/14/2025"], "another order"),
        ([f"01/{1 + n % 12:02}/2025" for n in range(500)] + ["13/01/2025"], "can mean"),
        ([f"24/03/{day:02}" for day in range(1, 29)], "24 March 2001 or 1 March 2024"),
        (["2025-01-04", "2025-12-04", "13/04/2025", "14/04/2025"], "swapped by a spreadsheet"),
        (["2025-01-04 1:00Z", "2025-01-04 1:00-07:00"], "another time zone"),
    ],
)
def test_two_readings_are_refused(cells, message):
    with pytest.raises(InputError, match=message):
        read(cells)


def test_a_stated_order_is_followed_and_checked():
    assert read(["03/04/2025"], date_order="month-first") == [datetime(2025, 3, 4)]
    with pytest.raises(InputError, match="cannot be read month first"):
        read(["03/04/2025", "13/04/2025"], date_order="month-first")


def test_utc_follows_summer_time():
    local = read(["2025-03-30T00:30Z", "2025-03-30T01:30Z"], time_zone="europe/amsterdam")
    assert [time.hour for time in local] == [1, 3]


def test_times_without_dates():
    assert read(["23:50", "23:45", "0:10"]) == read(["1430", "1425", "1450"])

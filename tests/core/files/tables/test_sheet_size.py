"""An ods file can say in a few bytes that a row or a cell is repeated a billion times."""

import pytest

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.files.tables import sheet_size
from ems_core.files.tables.formats import check_size
from tests.core.files.fuzz.samples import ods_of
from tests.core.files.samples import load

BILLION = 10**9


def cell(text=None, times=1):
    repeated = f'table:number-columns-repeated="{times}"'
    if text is None:
        return f"<table:table-cell {repeated}/>"
    start = f'<table:table-cell office:value-type="string" {repeated}>'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"


def row(cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


HEAD = row("".join(map(cell, ["id", "lat", "lon", "calls"])))
ZONE = cell("Z") + cell(52) + cell(5, times=2)


@pytest.fixture(params=[7, 1 << 20])
def saved(tmp_path, monkeypatch, request):
    def save(*sheets):
        (tmp_path / "zones.ods").write_bytes(ods_of(*sheets))
        return tmp_path / "zones.ods"

    monkeypatch.setattr(sheet_size, "_CHUNK_BYTES", request.param)
    return save


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ([HEAD + row(ZONE, BILLION)], "row 1,000,000,001 and column 4;"),
        ([HEAD + row(cell("Z", BILLION))], "row 2 and column 1,000,000,000;"),
        ([HEAD + row(cell(), BILLION) + row(ZONE)], "row 1,000,000,002"),
        ([HEAD + row(ZONE + cell(None, BILLION) + cell(1))], "column 1,000,000,005"),
        ([row(cell(), 10**6) + row(cell(None, 59) + cell(1))] * 2, "100 million cells"),
        ([HEAD + row(cell("long" * 300, 10), 10**6)], "unpacked bytes"),
    ],
)
def test_repeats_past_a_limit_are_refused_unread(tmp_path, saved, monkeypatch, sheets, message):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with pytest.raises(InputError, match=f"zones.ods .*{message}"):
        load(tmp_path, zones=saved(*sheets))


@pytest.mark.parametrize(("rows", "columns"), [(1_048_574, 16_380), (BILLION, BILLION)])
def test_empty_repeats_at_the_end_count_for_nothing(tmp_path, saved, rows, columns):
    sheet = HEAD + row(ZONE + cell(None, columns)) + row(cell(None, columns), rows)
    (zone,) = load(tmp_path, zones=saved(sheet + '<x office:value="1"/>')).zones
    assert (zone.id, zone.x, zone.demand) == ("Z", 5, 5)


def test_cancel_is_not_taken_for_damage(saved):
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        check_size(saved(HEAD), progress)

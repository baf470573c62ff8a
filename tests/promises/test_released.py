"""A program written against a release keeps working."""

import json
import re
from pathlib import Path

import pytest

from tests.promises.surface import CASES, result_of, words_for

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", RELEASED)
def test_all_that_was_released_is_still_offered(part):
    assert RELEASED[part]
    assert set(RELEASED[part]) - words_for(part) == set()


KEY = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")


def groups_of(result):
    """Lists of keys, within each of which no key may occur twice."""
    yield list(result.table_keys)
    yield ["zone", *(layer.key for layer in result.layers)]
    with_columns = (*result.tables, *result.card_sets)
    for parts in (result.figures, result.charts, *(one.columns for one in with_columns)):
        yield [part.key for part in parts]


@pytest.mark.parametrize("name", CASES)
def test_every_part_has_a_key_of_its_own_and_a_frame(name):
    result = result_of(name)
    for keys in groups_of(result):
        assert all(map(KEY.fullmatch, keys)), keys
        assert len(set(keys)) == len(keys), keys
    for key in result.table_keys:
        assert len(result.to_frame(key).columns)
    for table in result.tables:
        assert result.to_frame(table.key).shape == (len(table.rows), len(table.columns))

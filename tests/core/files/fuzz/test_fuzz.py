"""The quick, seeded form. `python -m tests.core.files.fuzz 600` goes on for longer."""

import pytest

from ems_core import InputError
from tests.core.files.fuzz.oracle import case, judge, names_of

SEEDS = 6


def test_the_unspoilt_inputs_are_read(readers):
    for name, read in readers.files.items():
        assert judge(read, readers.folder / name.partition(":")[2]) is None, name
    for name, (text, read) in readers.texts.items():
        assert judge(read, text) is None, name


def test_spoilt_inputs_are_read_or_refused_in_words(readers, capfd):
    refused = []
    for name in names_of(readers):
        for seed in range(SEEDS):
            print(name, seed)
            refused.append(judge(*case(readers, name, seed)) is not None)
    assert not capfd.readouterr().err
    assert 0.3 < sum(refused) / len(refused) < 0.9  # else the mutations miss, or only wreck


def test_the_oracle_wants_the_file_named(tmp_path):
    def vague(_):
        raise InputError("Something is wrong.")

    with pytest.raises(AssertionError, match="no file named"):
        judge(vague, tmp_path / "spoilt.kml")

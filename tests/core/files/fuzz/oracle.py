"""One case: spoil an input, read it, and judge what came of it."""

import json
import warnings
from random import Random

import numpy as np

from ems_core import InputError, Result, Scenario, run_study
from tests.core.files.fuzz.mutations import mutated, mutated_text, odd
from tests.core.files.fuzz.targets import KEYS

_LONGEST_MESSAGE = 3000


def names_of(readers):
    return [*readers.files, *readers.texts, "--set"]


def case(readers, name, seed):
    """A function that reads the input, and the input: a text, or the path of a new file."""
    random = Random(f"{name} {seed}")
    if name == "--set":
        return readers.set_any, f"{random.choice(KEYS)}={odd(random)}"
    if name in readers.texts:
        text, read = readers.texts[name]
        text = mutated_text(text, random)
        return read, text.replace("\0", "") if name.startswith("--") else text  # as a shell does
    valid = readers.folder / name.partition(":")[2]
    path = valid.with_stem("spoilt")
    path.write_bytes(mutated(valid.read_bytes(), random))
    return readers.files[name], path


def judge(read, given):
    """The refusal, or None if the input was read. Anything else raises."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("error", RuntimeWarning)
        refusal = _outcome(read, given)
    assert not caught, f"warning: {caught[0].message}"
    return refusal


def _outcome(read, given):
    try:
        answer = read(given)
    except InputError as error:
        message = str(error)
        assert len(message) < _LONGEST_MESSAGE, f"endless message: {message:.90}"
        assert isinstance(given, str) or _is_placed(message, given), f"no file named: {message}"
        return message
    if isinstance(answer, Scenario):
        assert not any(np.isnan(m.minutes).any() for m in answer.matrices), "NaN in a matrix"
        for row in (answer.settings, *answer.stations, *answer.zones, *answer.fleet):
            row.model_dump_json()  # as saving does
        answer = run_study("check", answer)
    if isinstance(answer, Result):
        json.dumps(answer.data, allow_nan=False, ensure_ascii=False).encode()
    return None


def _is_placed(message, path):
    """A settings file may point to the trouble, and so may another file that the first must fit."""
    return path.stem in message or path.suffix == ".toml" or ".csv" in message

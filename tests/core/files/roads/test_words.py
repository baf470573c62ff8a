"""What the words in a road file mean."""

from ems_core.files.roads.words import class_of, direction_of, kmh_of
from ems_core.scenario.roads import MOTORWAY


def full_width(text):
    return "".join(chr(ord(letter) + 0xFEE0) for letter in text)


def test_full_width_letters_and_digits():
    assert class_of(full_width("Motorway")) == MOTORWAY
    assert direction_of(full_width("-1")) == -1
    assert kmh_of(full_width("80.5")) == 80.5

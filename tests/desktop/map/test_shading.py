from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ems_desktop.map.shading import shade
from ems_desktop.map.theme import DARK, LIGHT

# Full protanopia and deuteranopia in linear RGB (Machado, Oliveira and Fernandes, 2009).
VISIONS = [
    np.eye(3),
    np.array([[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]),
    np.array([[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]),
]


def words(shading):
    return [shading.legend[number][1] for number in shading.classes]


def test_a_target_is_a_class_limit_and_on_target_is_on_time():
    shading = shade("", np.array([1, 8 + 1e-12, 8.01, np.inf, np.nan]), "minutes", pivot=8.0)
    assert words(shading) == ["up to 2 min", "6–8", "8–10", "unreachable", "no value"]


def test_a_few_round_values_get_a_class_each():
    assert words(shade("", np.array([10.0, 5, 6]), "minutes")) == ["10 min", "5 min", "6 min"]


def test_a_shared_pool_gives_the_same_legend():
    low, high = np.linspace(0, 0.1, 60), np.linspace(0, 0.55, 60)
    legends = [shade("", v, "share", pool=np.r_[low, high]).legend for v in (low, high)]
    assert legends[0] == legends[1]


numbers = st.floats(-1e9, 1e9) | st.sampled_from([0.0, 1.0, np.nan, np.inf])


@given(st.lists(numbers, max_size=80), st.sampled_from(["count", "share", "points", "minutes"]))
def test_any_values_get_ordered_classes_with_different_labels(values, form):
    values = np.sort(np.array(values, dtype=float))
    shading = shade("", values, form)
    labels = [label for _, label in shading.legend]
    assert len(set(labels)) == len(labels) <= 10
    assert (np.diff(shading.classes[np.isfinite(values)]) >= 0).all()
    assert shading.classes.max(initial=-1) < len(labels)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
@pytest.mark.parametrize("vision", VISIONS)
def test_classes_differ_for_colour_blind_readers(theme, vision):
    legend = shade("", np.arange(20.0), "minutes", pivot=12.0).legend
    rgb = np.array([list(theme.zone_colour(colour).to_bytes(4)[1:]) for colour, _ in legend]) / 255
    seen = 255 * (rgb**2.2 @ vision.T).clip(0, 1) ** (1 / 2.2)
    assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 20
    assert min(np.linalg.norm(a - b) for a in seen[:4] for b in seen[4:]) > 45


@pytest.mark.parametrize("ramp", ["warm", "purple"])
def test_on_a_dark_map_each_class_is_clearly_lighter_than_the_last(ramp):
    legend = shade("", np.arange(20.0), "minutes", ramp=ramp).legend
    rgb = np.array([list(DARK.zone_colour(colour).to_bytes(4)[1:]) for colour, _ in legend]) / 255
    luminances = rgb**2.2 @ [0.2126, 0.7152, 0.0722]
    assert all((b + 0.05) / (a + 0.05) > 1.25 for a, b in pairwise(luminances))

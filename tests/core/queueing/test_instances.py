from itertools import combinations

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.queueing.instances import (
    FORMS,
    every_plan,
    generated_system,
    generated_test_bed,
    thesis_region,
)

PUBLISHED_MINUTES = {"uniform": 13.58, "centre": 12.2, "outer": 15.31}  # Akdoğan, section 3.3.5


def mean_drive(system):
    return np.mean([system.response[a, b] for a, b in combinations(range(15), 2)])


@pytest.mark.parametrize("seed", [0, 1, 7])
def test_the_test_bed_has_the_published_size_and_design(seed):
    design = set()
    for name, system, units in generated_test_bed(seed):
        (form,) = [form for form in FORMS if form in name]
        assert mean_drive(system) == pytest.approx(PUBLISHED_MINUTES[form])
        assert np.array_equal(system.back, system.response)
        assert system.rates * 60 == pytest.approx([0.5] * 15)
        design.add((form, units, round(60 / system.work[0])))
    assert design == {(f, n, rate) for f in FORMS for n in (4, 5, 6) for rate in (3, 6, 9, 12)}


@pytest.mark.parametrize("form", FORMS)
def test_stretching_a_region_keeps_its_layout(form):
    drawn, stretched = generated_system(form=form, seed=3), thesis_region(form, seed=3)
    assert stretched.response / mean_drive(stretched) == pytest.approx(
        drawn.response / mean_drive(drawn)
    )


def test_zones_gathered_in_the_centre_are_closest_together():
    uniform, centre, outer = (generated_system(200, form=form).response.mean() for form in FORMS)
    assert centre < min(uniform, outer)


def test_an_unknown_form_is_refused():
    with pytest.raises(InputError, match="Choose from uniform"):
        thesis_region("ring")


def test_every_plan_is_listed_once():
    assert len(np.unique(every_plan(15, 4), axis=0)) == 1365
    assert len(every_plan(15, 4, several=True)) == 3060

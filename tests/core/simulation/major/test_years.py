import numpy as np

from ems_core.simulation.major.years import during_major


def test_during_a_major_incident():
    starts, ends = np.array([0, 1, 2, 9, 11, 12.0]), np.array([10, 3, 4, 30, np.inf, 13])
    major = np.array([1, 1, 0, 0, 1, 0], bool)
    assert during_major(starts, ends, major).tolist() == [0, 1, 1, 1, 0, 0]

"""The classic models against values computed with other tools."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import shortest_path

from ems_core import load_scenario
from ems_core.base.deadline import Deadline
from ems_core.location import classic
from ems_core.location.choices import Choices
from ems_core.travel.reach import on_time, response_minutes

# City, model, units, objective. MEXCLP has a busy fraction of 0.6 and any number of units a site.
REFERENCES = [
    ("utrecht", "mexclp", 20, 0.856949),
    ("utrecht", "mexclp", 23, 0.884183),
    ("utrecht", "mclp", 5, 0.925743),
    ("utrecht", "mclp", 8, 0.982027),
    ("utrecht", "p-median", 8, 6.513860),
    ("utrecht", "p-center", 8, 13.938620),
    ("edmonton", "mclp", 8, 0.798491),
    ("edmonton", "p-median", 8, 5.638871),
]


@cache
def city(folder, name):
    """Travel minutes, shares and covers."""
    scenario = load_scenario(folder / name / f"{name}.toml")
    minutes = response_minutes(scenario)
    travel = minutes - scenario.settings.response.pre_travel_minutes
    return travel, scenario.demand_shares, on_time(scenario, minutes)


def or_library(folder, number):
    """Distances, the number of medians, and the least total distance."""
    folder = folder / "orlib_pmed"
    (nodes, _, medians), *edges = np.loadtxt(folder / f"pmed{number}.txt", dtype=int)
    graph = np.zeros((nodes, nodes))
    for one, other, cost in edges:  # the last cost listed for a pair wins
        graph[one - 1, other - 1] = graph[other - 1, one - 1] = cost
    words = (folder / "pmedopt.txt").read_text().split()
    return shortest_path(graph), int(medians), int(words[words.index(f"pmed{number}") + 1])


def locate(name, minutes, shares, covers, units, seconds=60):
    none = np.zeros(len(minutes), np.int64)
    choices = Choices(units, none, none + (units if name == "mexclp" else 1), none)
    return classic.solve(name, minutes, shares, covers, choices, Deadline(seconds), busy=0.6)


@pytest.mark.parametrize(("place", "name", "units", "objective"), REFERENCES)
def test_reference_values(real_data, place, name, units, objective):
    found = locate(name, *city(real_data, place), units)
    assert found.status == "optimal"
    assert found.objective == pytest.approx(objective, abs=1e-6)


def test_utrechts_fewest_sites_for_15_minutes(real_data):
    minutes, shares, _ = city(real_data, "utrecht")
    found = locate("lscp", minutes, shares, minutes <= 15, 0)
    assert (found.objective, found.bound, found.plan.sum()) == (7, 7, 7)


def test_utrechts_fleet_file_is_mexclp_on_the_transposed_matrix(real_data):
    scenario = load_scenario(real_data / "utrecht" / "utrecht.toml")
    path = real_data / "utrecht" / "siren_driving_matrix_2022.csv"
    table = pd.read_csv(path, index_col=0).rename(index=str)
    zones, stations = list(scenario.zone_index), list(scenario.station_index)
    minutes = table.loc[zones, stations].to_numpy().T
    found = locate("mexclp", minutes, scenario.demand_shares, minutes <= 12, 20)
    assert found.objective == pytest.approx(0.852089, abs=1e-6)
    assert found.plan.tolist() == np.bincount(scenario.homes, minlength=len(stations)).tolist()


@pytest.mark.parametrize("number", [1, 2, 5])
def test_or_library_optima(real_data, number):
    distances, medians, optimum = or_library(real_data, number)
    nodes = len(distances)
    found = locate("p-median", distances, np.full(nodes, 1 / nodes), distances < 0, medians)
    assert found.status == "optimal"
    assert found.objective * nodes == pytest.approx(optimum)

"""The wait after Cancel: every study, at its default settings on an example, at random moments.

python benchmarks/cancel.py [--tries N] [--within SECONDS] [STUDY ...]
"""

import argparse
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from ems_core import InputError, Progress, load_scenario
from ems_core.simulation.warm import warm_up
from ems_core.studies.catalogue import STUDIES
from tests.core.studies.cancelling import cancel_after, inputs_for

FOR_FIRE = {"move-up", "cards", "major-incidents", "risk-map", "dispatch", "how-many"}


def waits_of(study, folder, tries, within):
    """(seconds, CPU seconds, moment) for each Cancel."""
    fire = study.name in FOR_FIRE or study.name == "shared-routes"
    example = "fire-city" if fire else "ambulance-county"
    if study.services == ("maintenance",):
        example = "service-network"
    scenario, settings = inputs_for(study, load_scenario(f"example:{example}"), folder, 100)
    import_module(study.module)
    random, waits = Random(study.name), []
    for attempt in range(3 * tries):
        # One moment in each equal part of the run, the last part first: it shows the run's length.
        moment = within * (tries - len(waits) - random.random()) / tries
        _, took, wait = cancel_after(moment, study, scenario, settings)
        if wait is None:
            within = took
        elif attempt or wait[0] < 1:  # the first run may have compiled, which is done only once
            waits.append((*wait, moment))
        if len(waits) == tries:
            break
    return waits


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=list(STUDIES))
    parser.add_argument("--tries", type=int, default=5)
    parser.add_argument("--within", type=float, default=10, help="the latest moment, in seconds")
    given = parser.parse_args()
    warm_up(Progress())
    for name in given.studies:
        with tempfile.TemporaryDirectory() as folder:
            try:
                waits = waits_of(STUDIES[name], Path(folder), given.tries, given.within)
            except InputError as error:
                print(f"{name:16} refused: {error}", flush=True)
                continue
        wait, cpu, moment = max(waits, default=(0, 0, 0))
        print(
            f"{name:16} longest of {len(waits)}: {wait:.2f} s ({cpu:.2f} s CPU), "
            f"cancelled {moment:.2f} s in{'  OVER A SECOND' * (wait > 1)}",
            flush=True,
        )


if __name__ == "__main__":
    main()

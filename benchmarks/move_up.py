"""How soon the move-up planner answers, in a city and in a region of 200 stations."""

from time import perf_counter

import numpy as np

from ems_core.examples import generated_region, load_example
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.scenario import Scenario
from ems_core.studies.catalogue import STUDIES


def measure(scenario: Scenario, sizes: tuple[int, ...], incidents: int) -> None:
    start = perf_counter()
    STUDIES["move-up"].run(scenario, {"size": 6})
    print(f"{scenario.name}: first study {perf_counter() - start:.3f} s")
    random = np.random.default_rng(1)
    for method in ("model", "kolesar-walker", "options"):
        for size in sizes:
            planner, seconds, proven = MoveUpPlanner(scenario), [], 0
            for zone in random.integers(len(scenario.zones), size=incidents):
                left = planner.at_home.copy()
                np.subtract.at(left, planner.respond(zone, size), 1)
                start = perf_counter()
                if method == "options":
                    proven += all(option.optimal for option in planner.by_number_of_moves(left))
                else:
                    proven += planner.decide(left, method=method).optimal
                seconds.append(perf_counter() - start)
            print(
                f"  {method}, {size} units sent: mean {1000 * np.mean(seconds):.1f} ms, "
                f"longest {1000 * max(seconds):.1f} ms, {proven} of {incidents} proven"
            )


def main() -> None:
    measure(load_example("fire-city"), (3, 8, 14), 20)
    measure(generated_region(200, 5000, 240), (8, 30), 2)


if __name__ == "__main__":
    main()

"""Can a learned policy do better? Tunes one, and tests it on fresh failures."""

from ems_core.base.deadline import Deadline, left_of
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.maintenance.learning.contest import (
    HASTY_FAILURES,
    Learned,
    learn,
    rivals_of,
    tested,
    tested_hastily,
)
from ems_core.maintenance.learning.state import Tuning
from ems_core.queueing.incidents import mean_repair
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.learned import LearnedPolicy
from ems_core.scenario.operation import mean_target
from ems_core.simulation.policies.learner import require_learnable
from ems_core.simulation.runs import exercise_kernels, exercise_learned
from ems_core.simulation.warm import start_compiling, warm_up
from ems_core.studies.learn.parameters import LearnParameters
from ems_core.studies.learn.report import convergence, result_of
from ems_core.studies.shared.plans import effort_of

# Rounds, candidates and failures for each. The paper's tuners have the paper's least sizes.
_SIZES = {"racing": (40, 24, 1500), "genetic": (20, 50, 500), "tabu": (20, 200, 500)}
_LATENESS, _LONGEST_WAIT = 5, 10  # targets; targets and repairs
_SECONDS = 840.0
_LEAST_SECONDS = 5.0  # a shorter limit hurries the work, but does not break it off
_ENDING_SECONDS = 0.5  # to stop the workers and write the result
_MOST_SAMPLED = 3e8  # machines x bases x engineers squared x samples: about a second a decision


def run(scenario: Scenario, parameters: LearnParameters, progress: Progress) -> Result:
    require_learnable(scenario)
    if parameters.resume and parameters.resume.fingerprint != scenario.fingerprint:
        raise InputError(
            "That learning was for another scenario, or this one has changed since, so it cannot "
            "be carried on. Start afresh."
        )
    _require_small_enough(scenario, parameters)
    seconds = left_of(parameters.time_limit or _SECONDS, _ENDING_SECONDS)
    start_compiling(learned=True)  # it happens once, so it is not held against the limit
    for stage in ({"live": False}, {"live": True}, {"learned": True}):
        warm_up(progress.part(0, 0.02), **stage)
    last = Deadline(max(seconds, _LEAST_SECONDS))
    limited = last.cancelling(progress)
    # The stages aim to end sooner, as each finishes the shortest runs that tell anything.
    margin = min(max(_LEAST_SECONDS, 0.02 * seconds), 0.25 * seconds)
    deadline = Deadline(seconds - margin, limited.part(0.93, 1))
    for live in (False, True):
        exercise_kernels(live)
        progress.check()
    exercise_learned()
    try:
        learned = _learn(scenario, parameters, deadline, limited)
    except Cancelled:
        progress.check()
        raise InputError(
            "The time ran out before learning could start, as this network is slow to simulate. "
            "Raise the time limit or split the network into regions."
        ) from None
    effort = effort_of(parameters)
    measured, cut_short = tested(learned.line_up, effort, deadline), False
    if not measured and progress.cancelled:
        measured, cut_short = tested_hastily(learned, effort), effort.calls > HASTY_FAILURES
    recorded = _as_one_run(parameters, learned.tuning)
    return result_of(scenario, recorded, learned, measured, effort, cut_short)


def _require_small_enough(scenario: Scenario, parameters: LearnParameters) -> None:
    """One decision cannot be interrupted, and with the look-ahead it weighs every pair of moves."""
    size = len(scenario.zones) * len(scenario.stations) * len(scenario.fleet) ** 2
    if parameters.look_ahead == "sampled" and size * parameters.samples > _MOST_SAMPLED:
        raise InputError(
            "In a network this large, the sampled look-ahead takes over a second for each "
            "decision. Learn without it (--look-ahead none), or split the network into regions."
        )


def _learn(
    scenario: Scenario, parameters: LearnParameters, deadline: Deadline, progress: Progress
) -> Learned:
    seed = parameters.resume.seed if parameters.resume else parameters.seed
    busy_minutes, rivals = rivals_of(scenario, seed, parameters.workers, deadline, progress)
    return learn(
        scenario,
        starting_point(scenario, parameters, busy_minutes),
        rivals,
        parameters.workers,
        deadline,
        progress,
        lambda so_far, levels: progress.show(convergence(so_far, levels)),
    )


def starting_point(scenario: Scenario, parameters: LearnParameters, busy_minutes: float) -> Tuning:
    """Carrying on finishes the rounds that were asked for, or else adds as many again."""
    if earlier := parameters.resume:
        more = parameters.rounds or earlier.rounds - earlier.rounds_done or earlier.cycle
        return earlier.changed(rounds=earlier.rounds_done + more)
    rounds, candidates, failures = _SIZES[parameters.tuner]
    target = mean_target(scenario)
    policy = LearnedPolicy(
        weights={},
        lateness_minutes=parameters.lateness_minutes or _LATENESS * target,
        longest_wait=parameters.longest_wait or _LONGEST_WAIT * (target + mean_repair(scenario)),
        busy_minutes=busy_minutes,
        samples=parameters.samples if parameters.look_ahead == "sampled" else 0,
        seed=parameters.seed,
    )
    return Tuning(
        tuner=parameters.tuner,
        basis=parameters.basis,
        seed=parameters.seed,
        candidates=parameters.candidates or candidates,
        failures=parameters.trial_failures or failures,
        cycle=parameters.rounds or rounds,
        rounds=parameters.rounds or rounds,
        fingerprint=scenario.fingerprint,
        policy=policy,
    )


def _as_one_run(parameters: LearnParameters, tuning: Tuning) -> LearnParameters:
    """The settings of an unbroken run with the same answer, where there is one."""
    if not parameters.resume or (tuning.tuner == "tabu" and tuning.rounds != tuning.cycle):
        return parameters
    policy = tuning.policy
    return parameters.changed(
        **tuning.model_dump(include={"tuner", "basis", "seed", "candidates", "rounds"}),
        **policy.model_dump(include={"lateness_minutes", "longest_wait"}),
        trial_failures=tuning.failures,
        look_ahead="sampled" if policy.samples else "none",
        samples=policy.samples or parameters.samples,
        resume=None,
    )

"""The answer of the `learn` study."""

from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

from ems_core.base.words import counted, listed, show, show_interval
from ems_core.maintenance.learning.state import Tuning
from ems_core.results.parts import Chart, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import Heading, table_of
from ems_core.scenario import Scenario
from ems_core.scenario.learned import BASIS, LearnedPolicy
from ems_core.scenario.operation import call_types
from ems_core.simulation.measures.summary import Estimate, Measures, with_interval
from ems_core.simulation.runs import Effort
from ems_core.studies.learn.parameters import TUNERS, LearnParameters
from ems_core.studies.shared import evidence
from ems_core.studies.study import provenance

LEARNED, TODAY = "Learned policy", "Today's plan"
CLOSEST, HEURISTIC = "Closest-first", "Tuned heuristic"
_KEYS = {LEARNED: "learned", TODAY: "today", CLOSEST: "closest_first", HEURISTIC: "heuristic"}
_IN_A_SENTENCE = {TODAY: "today's plan", CLOSEST: "closest-first", HEURISTIC: "the tuned heuristic"}
Named = Mapping[str, Measures]


def cost(measures: Measures, policy: LearnedPolicy, less: Measures | None = None) -> Estimate:
    """The cost per failure (5.2), or its difference from another's on the same draws."""
    weights = {"late_share": 1.0, "minutes_beyond_target": 1 / policy.lateness_minutes}
    value, errors = measures.weighted(weights)
    if less is not None:
        other, its_errors = less.weighted(weights)
        value, errors = value - other, errors - its_errors
    return with_interval(value, errors)


def convergence(tuning: Tuning, levels: Mapping[str, float]) -> Chart:
    rounds, ends = tuple(range(len(tuning.costs))), (0, max(tuning.rounds, 1))
    best = tuple(accumulate(tuning.costs, min))
    flat = {name: y for name, y in levels.items() if name == TODAY or y != levels.get(TODAY)}
    return Chart(
        title="Learning, round by round",
        kind="line",
        x_label="Round",
        y_label="Cost per failure",
        x_format="count",
        series=(
            Series(label="Best so far", x=rounds, y=best),
            Series(label="This round", x=rounds, y=tuning.costs),
            *(Series(label=name, x=ends, y=(y, y)) for name, y in flat.items()),
        ),
    )


def result_of(
    scenario: Scenario,
    parameters: LearnParameters,
    tuning: Tuning,
    levels: Mapping[str, float],
    named: Named,
    effort: Effort,
) -> Result:
    policy = tuning.policy
    data = {
        "policy": policy.model_dump(mode="json"),
        "rounds": tuning.rounds_done,
        "finished": tuning.rounds_done >= tuning.rounds,
        "plans": {_KEYS[name]: _data(named, name, policy) for name in named},
        "tuning": tuning.model_dump(mode="json"),
    }
    result = Result(
        study="learn",
        title="A learned policy",
        summary=_summary(tuning, named),
        data=data,
        provenance=provenance(scenario, parameters),
        tables=(_weights(policy),),
        charts=(convergence(tuning, levels),),
        notes=tuple(_notes(scenario, tuning, named, effort)),
    )
    if not named:
        return result
    learned, today = named[LEARNED], named[TODAY]
    return result.changed(
        figures=evidence.figures_of(learned, today),
        tables=(_ranking(named, policy), *result.tables, *evidence.tables_of(learned, today)),
        charts=(*result.charts, *evidence.charts_of(named)),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=evidence.layers_of({LEARNED: learned, TODAY: today}),
    )


def _verdict(named: Named, name: str, policy: LearnedPolicy) -> str:
    """How the learned policy does against `name`."""
    change = cost(named[LEARNED], policy, named[name])
    return "better" if change.high < 0 else "worse" if change.low > 0 else "unclear"


def _data(named: Named, name: str, policy: LearnedPolicy) -> dict[str, Any]:
    own, data = cost(named[name], policy), evidence.data_of(named[name])
    data["intervals"]["cost"] = list(evidence.numbers(own[1:]))
    verdict = {} if name == LEARNED else {"learned_is": _verdict(named, name, policy)}
    return {"cost": evidence.number(own.value), **verdict, **data}


def _summary(tuning: Tuning, named: Named) -> str:
    stopped = f"Stopped after {tuning.rounds_done} of {counted(tuning.rounds, 'round')}."
    if not named and not tuning.costs:
        return "The time allowed no learning and no test. Raise the limit, or split the network."
    if not named:
        return f"{stopped} The best policy so far is kept, but has not been tested."
    late = {name: show(one.value("late_share"), "share") for name, one in named.items()}
    sentences = [stopped] * (tuning.rounds_done < tuning.rounds)
    sentences.append(
        f"With the learned policy, {late[LEARNED]} of failures are reached late, against "
        f"{late[TODAY]} today and {late[HEURISTIC]} with the tuned heuristic."
    )
    endings = {"better": "beats", "unclear": "is not clearly better than", "worse": "is worse than"}
    verdicts = {words: _verdict(named, n, tuning.policy) for n, words in _IN_A_SENTENCE.items()}
    parts = [
        f"{words} {listed(names)}"
        for verdict, words in endings.items()
        if (names := [name for name, found in verdicts.items() if found == verdict])
    ]
    return " ".join([*sentences, f"Counting both lateness and delay, it {'; it '.join(parts)}."])


def _ranking(named: Named, policy: LearnedPolicy) -> Table:
    words = {"better": "beaten", "worse": "does better", "unclear": "too close to call"}
    keys, rows = ("late_share", "mean_response_minutes", "p90_response_minutes"), []
    for name in sorted(named, key=lambda name: cost(named[name], policy).value):
        own = cost(named[name], policy)
        span = evidence.interval(own)
        rows.append(
            (
                name,
                f"{own.value:.4f}",
                span and f"{max(span[0], 0):.4f} to {span[1]:.4f}",
                *evidence.numbers(map(named[name].value, keys)),
                "" if name == LEARNED else words[_verdict(named, name, policy)],
            )
        )
    headings: list[Heading] = [
        ("Plan", "text"),
        ("Cost per failure", "text"),
        ("95% interval", "text"),
        ("Late", "share"),
        *(evidence.HEADLINES[key] for key in keys[1:]),
        ("Beside the learned policy", "text"),
    ]
    return table_of("On fresh failures", headings, rows).changed(leading=True)


def _weights(policy: LearnedPolicy) -> Table:
    rows = [(BASIS[name], name, weight) for name, weight in policy.weights.items()]
    headings: list[Heading] = [("What it weighs", "text"), ("Name", "text"), ("Weight", "number")]
    return table_of("The policy's weights", headings, rows).changed(detail=True)


def _notes(scenario: Scenario, tuning: Tuning, named: Named, effort: Effort) -> Iterator[str]:
    policy = tuning.policy
    yield (
        "A failure costs 1 if it is reached late, and 1 more for every "
        f"{policy.lateness_minutes:,.0f} min beyond the target. The policy may let a late machine "
        f"wait so as to reach others in time; after {policy.longest_wait:,.0f} min it goes first."
    )
    yield (
        f"Tuner: {TUNERS[tuning.tuner]}, {counted(tuning.rounds_done, 'round')}. The chart of the "
        "learning uses the failures that chose the policy, so it flatters. Other figures do not."
    )
    yield (
        "The policy decides afresh at every failure, end of a repair and arrival at a base, so it "
        "needs software at the dispatcher's desk. It keeps today's home bases."
    )
    if not tuning.costs:
        yield "The time allowed no learning, so this is a rule of thumb. Raise the time limit."
    if len(call_types(scenario)) > 1:
        yield (
            "The policy keeps to each failure's target and to who can repair it. It ignores "
            "priorities, and counts every engineer as cover."
        )
    if not named:
        return
    yield (
        "The tuned heuristic waits for a busy engineer who is likely to be there sooner, and moves "
        "free ones by live coverage with limits (DP4 with RP5). It and closest-first have the best "
        'home bases, as the study "engineers" finds them.'
    )
    learned, today = named[LEARNED], named[TODAY]
    yield f"The policy was tested on {counted(learned.calls, 'fresh failure')}."
    if (slower := learned.minus(today, "mean_response_minutes")).low > 0:
        yield (
            f"The mean response is {show_interval(slower[1:], 'minutes')} longer than today. For "
            "shorter waits, lower the delay that is as bad as being late."
        )
    yield from evidence.notes_of(learned, effort, compared=True)

"""The answer of the `learn` study."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from ems_core.base.words import counted, listed, show, show_interval
from ems_core.maintenance.learning.contest import Contender, Learned, Levels, Tested
from ems_core.maintenance.learning.state import Tuning
from ems_core.results.parts import Chart, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.scenario.learned import BASIS, LearnedPolicy
from ems_core.scenario.operation import call_types
from ems_core.simulation.measures.summary import Estimate, Measures, with_interval
from ems_core.simulation.runs import Effort
from ems_core.studies.learn.parameters import TUNERS, LearnParameters
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.labels import measure_column
from ems_core.studies.study import provenance

_NAMES: dict[Contender, str] = {
    "learned": "Learned policy",
    "today": "Today's plan",
    "closest_first": "Closest-first",
    "heuristic": "Tuned heuristic",
}
_IN_A_SENTENCE: dict[Contender, str] = {
    "today": "today's plan",
    "closest_first": "closest-first",
    "heuristic": "the tuned heuristic",
}


def cost(measures: Measures, policy: LearnedPolicy, less: Measures | None = None) -> Estimate:
    """The cost per failure (5.2), or its difference from another's on the same draws."""
    weights = {"late_share": 1.0, "minutes_beyond_target": 1 / policy.lateness_minutes}
    value, errors = measures.weighted(weights)
    if less is not None:
        other, its_errors = less.weighted(weights)
        value, errors = value - other, errors - its_errors
    return with_interval(value, errors)


def convergence(tuning: Tuning, levels: Levels) -> Chart:
    rounds, ends = tuple(range(len(tuning.costs))), (0, max(tuning.rounds, 1))
    best = tuple(accumulate(tuning.costs, min))
    rivals = [
        Series(key="today" if name == "today" else "", label=_NAMES[name], x=ends, y=(y, y))
        for name, y in levels.items()
        if name == "today" or y != levels.get("today")
    ]
    return Chart(
        key="cost_by_round",
        title="Learning, round by round",
        kind="line",
        x_label="Round",
        y_label="Cost per failure",
        x_format="count",
        series=(
            Series(label="Best so far", x=rounds, y=best),
            Series(label="This round", x=rounds, y=tuning.costs),
            *rivals,
        ),
    )


def result_of(
    scenario: Scenario,
    parameters: LearnParameters,
    learning: Learned,
    tested: Tested,
    effort: Effort,
    cut_short: bool,
) -> Result:
    """With `cut_short`, Cancel left time for only a short test."""
    tuning, policy = learning.tuning, learning.tuning.policy
    data = {
        "policy": policy.model_dump(mode="json"),
        "rounds": tuning.rounds_done,
        "finished": tuning.rounds_done >= tuning.rounds,
        "plans": {name: _data(tested, name, policy) for name in tested},
        "tuning": tuning.model_dump(mode="json"),
    }
    result = Result(
        study="learn",
        title="A learned policy",
        summary=_summary(tuning, tested),
        data=data,
        provenance=provenance(scenario, parameters),
        tables=(_weights(policy),),
        charts=(convergence(tuning, learning.levels),),
        notes=tuple(_notes(scenario, tuning, tested, effort)),
    )
    if not tested:
        return result
    learned, today = tested["learned"], tested["today"]
    notes = list(result.notes)
    if cut_short:
        notes.append(f"Cancel left a shorter test than the {effort.calls:,} failures asked.")
    return result.changed(
        figures=evidence.figures_of(learned, today),
        tables=(_ranking(tested, policy), *result.tables, *evidence.tables_of(learned, today)),
        charts=(*result.charts, *evidence.charts_of({_NAMES[n]: one for n, one in tested.items()})),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=evidence.layers_of({_NAMES["learned"]: learned, _NAMES["today"]: today}),
        notes=notes,
    )


def _verdict(tested: Tested, name: Contender, policy: LearnedPolicy) -> str:
    """How the learned policy does against `name`."""
    change = cost(tested["learned"], policy, tested[name])
    return "better" if change.high < 0 else "worse" if change.low > 0 else "unclear"


def _data(tested: Tested, name: Contender, policy: LearnedPolicy) -> dict[str, Any]:
    own, data = cost(tested[name], policy), evidence.data_of(tested[name])
    data["intervals"]["cost"] = list(evidence.numbers(own[1:]))
    verdict = {} if name == "learned" else {"learned_is": _verdict(tested, name, policy)}
    return {"cost": evidence.number(own.value), **verdict, **data}


def _summary(tuning: Tuning, tested: Tested) -> str:
    stopped = f"Stopped after {tuning.rounds_done} of {counted(tuning.rounds, 'round')}."
    if not tested and not tuning.costs:
        return "The time allowed no learning and no test. Raise the limit, or split the network."
    if not tested:
        return f"{stopped} The best policy so far is kept, but has not been tested."
    late = {name: show(one.value("late_share"), "share") for name, one in tested.items()}
    sentences = [stopped] if tuning.rounds_done < tuning.rounds else []
    sentences.append(
        f"With the learned policy, {late['learned']} of failures are reached late, against "
        f"{late['today']} today and {late['heuristic']} with the tuned heuristic."
    )
    endings = {"better": "beats", "unclear": "is not clearly better than", "worse": "is worse than"}
    verdicts = {words: _verdict(tested, n, tuning.policy) for n, words in _IN_A_SENTENCE.items()}
    parts = [
        f"{words} {listed(names)}"
        for verdict, words in endings.items()
        if (names := [name for name, found in verdicts.items() if found == verdict])
    ]
    return " ".join([*sentences, f"Counting both lateness and delay, it {'; it '.join(parts)}."])


def _ranking(tested: Tested, policy: LearnedPolicy) -> Table:
    words = {"better": "beaten", "worse": "does better", "unclear": "too close to call"}
    keys, rows = ("late_share", "mean_response_minutes", "p90_response_minutes"), []
    for name in sorted(tested, key=lambda name: cost(tested[name], policy).value):
        own = cost(tested[name], policy)
        span = evidence.interval(own)
        rows.append(
            (
                _NAMES[name],
                f"{own.value:.4f}",
                span and f"{max(span[0], 0):.4f} to {span[1]:.4f}",
                *evidence.numbers(map(tested[name].value, keys)),
                "" if name == "learned" else words[_verdict(tested, name, policy)],
            )
        )
    columns = [
        column("plan", "Plan"),
        column("cost", "Cost per failure"),
        column("interval", "95% interval"),
        column("late_share", "Late", "share"),
        measure_column("mean_response_minutes"),
        measure_column("p90_response_minutes"),
        column("verdict", "Beside the learned policy"),
    ]
    return table_of("ranking", "On fresh failures", columns, rows, leading=True)


def _weights(policy: LearnedPolicy) -> Table:
    rows = [(BASIS[name], name, weight) for name, weight in policy.weights.items()]
    columns = [
        column("description", "What it weighs"),
        column("name", "Name"),
        column("weight", "Weight", "number"),
    ]
    return table_of("weights", "The policy's weights", columns, rows, detail=True)


def _notes(scenario: Scenario, tuning: Tuning, tested: Tested, effort: Effort) -> Iterator[str]:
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
    if not tested:
        return
    yield (
        "The tuned heuristic waits for a busy engineer who is likely to be there sooner, and moves "
        "free ones by live coverage with limits (DP4 with RP5). It and closest-first have the best "
        'home bases, as the study "engineers" finds them.'
    )
    learned, today = tested["learned"], tested["today"]
    yield f"The policy was tested on {counted(learned.calls, 'fresh failure')}."
    if (slower := learned.minus(today, "mean_response_minutes")).low > 0:
        yield (
            f"The mean response is {show_interval(slower[1:], 'minutes')} longer than today. For "
            "shorter waits, lower the delay that is as bad as being late."
        )
    yield from evidence.notes_of(learned, effort, compared=True)

"""The verdict of the `engineers` study, and what to bear in mind."""

from collections.abc import Iterator

from ems_core.base.words import counted, listed, show
from ems_core.maintenance.allocation import engineers_in_reach
from ems_core.maintenance.benchmarks import Allocation
from ems_core.maintenance.choosing import Caveat
from ems_core.scenario import Scenario
from ems_core.scenario.operation import unit_types
from ems_core.simulation.runs import Effort
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.verdict import Contest

_MEAN = "mean_response_minutes"
_OVERLOADED = 0.85  # the share of time that engineers are busy
CAVEATS: dict[Caveat, str] = {
    "table-unproven": "The table is the best found for its model in the time, without proof.",
    "limits-guessed": (
        "The time allowed no tuning, so the limits are a guess. Raise the time limit."
    ),
    "limits-hurried": "The time ran out while the limits were tuned, so better ones may exist.",
    "limits-tuned": "The limits were tuned on other failures than those reported.",
    "hurried": "The time was too short to try every rule for sending, and each order of the queue.",
}


def summary_of(contest: Contest, moved: int) -> str:
    best, today = contest.ranking[0], contest.baseline
    sentences = [contest.summary()]
    if contest.difference(best, today, _MEAN).low > 0:
        before, after = (entry.measures.value(_MEAN) for entry in (today, best))
        sentences.append(f"The mean response rises from {before:,.1f} to {after:,.1f} min.")
    if best is not today and moved and best.plan.relocation == "return-to-base":
        sentences.append(f"It needs a new home base for {counted(moved, 'engineer')}.")
    if moved and best is not today and contest.entries[1] in contest.level_with_best:
        sentences.append("The new home bases alone do about as well, with no change of rules.")
    elif moved and best not in contest.entries[:2] and contest.key == "late_share":
        alone = show(contest.entries[1].measures.value(contest.key), "share")
        sentences.append(f"With the new home bases and no change of rules, {alone} are late.")
    if best.plan.dispatch == "wait-known":
        other = next(entry for entry in contest.ranking if entry.plan.dispatch != "wait-known")
        sentences.append(
            f'It needs to know when each repair will end; without that, "{other.name}" leads.'
        )
    return " ".join(sentences)


def notes_of(
    scenario: Scenario, allocation: Allocation, contest: Contest, effort: Effort
) -> Iterator[str]:
    """What bears on the decision comes first, and the method last."""
    best = contest.ranking[0]
    yield from _cautions(scenario, allocation, contest)
    yield f'The headline figures are those of "{best.name}". {_homes_note(scenario, allocation)}'
    if best.plan.relocation == "dmexclp" or best.plan.dispatch == "expected-coverage":
        yield (
            "The best plan works out coverage anew at each decision, which needs software at the "
            "dispatcher's desk. Sending the closest, waiting for a busy engineer and the tables "
            "can be worked by hand."
        )
    if nearest := sum(entry.plan.waiting_order == "nearest" for entry in contest.entries):
        among = "including the best" if best.plan.waiting_order == "nearest" else "but not the best"
        yield (
            f"In {nearest} of the plans, {among}, an engineer takes the nearest waiting failure, "
            "not the oldest, so a remote machine can wait long."
        )
    yield from (f"{entry.name}: {note}" for entry in contest.entries for note in entry.notes)
    yield _model_note(allocation)
    yield from evidence.notes_of(contest.baseline.measures, effort, compared=True)
    yield contest.caution()


def _cautions(scenario: Scenario, allocation: Allocation, contest: Contest) -> Iterator[str]:
    if (busy := contest.ranking[0].measures.value("busy_fraction")) > _OVERLOADED:
        yield (
            f"Even under the best plan engineers are busy {busy:.0%} of the time, so where they "
            "wait matters little. Find out how many engineers are needed."
        )
    reach = zip(scenario.zones, engineers_in_reach(allocation.scenario), strict=True)
    if beyond := [zone.label for zone, engineers in reach if zone.demand and not engineers]:
        yield f"No engineer reaches these machines in time from a home base: {listed(beyond)}."
    if len(unit_types(scenario)) > 1 or any(unit.shift for unit in scenario.fleet):
        yield (
            "The home bases were chosen as if every engineer were always on duty and could do any "
            "repair. The simulation keeps to their shifts and types."
        )


def _homes_note(scenario: Scenario, allocation: Allocation) -> str:
    if allocation.set_aside:
        return "The model's best home bases did worse in simulation, so all plans keep today's."
    if allocation.scenario is scenario:
        return "No better home bases were found among those allowed, so all plans keep today's."
    return "Every plan but today's starts from the new home bases."


def _model_note(allocation: Allocation) -> str:
    caveat = "The model takes all engineers to be equally busy, so trust the simulation more."
    if allocation.set_aside:
        return caveat
    proof = (
        "proven best for the model"
        if allocation.proven
        else f"without proof; no choice exceeds {show(allocation.bound, 'share')}"
    )
    settled = "" if allocation.settled else ", with a busy time that had not settled"
    covered = show(allocation.covered, "share")
    return (
        "Expected covered demand is the model's share of failures that find a free engineer within "
        f"reach. At {allocation.busy_minutes:,.0f} busy minutes a failure, that of these home "
        f"bases is {covered} ({proof}){settled}. {caveat}"
    )

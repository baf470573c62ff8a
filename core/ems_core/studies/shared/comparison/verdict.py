"""Who wins a comparison, and how sure that is."""

from dataclasses import dataclass
from functools import cached_property
from math import comb, inf, isfinite

from scipy.special import stdtrit

from ems_core.base.vocabulary import say
from ems_core.base.words import Format, listed, show
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Estimate, Measures
from ems_core.simulation.plan import Plan
from ems_core.studies.shared.comparison.plans import TODAY, ComparedPlan
from ems_core.studies.shared.evidence import HEADLINES, headlines_of, number

# The labels are templates.
MEASURES: dict[str, tuple[str, Format]] = HEADLINES | {
    "median_response_minutes": ("Median response", "minutes"),
    "compromise_penalty": ("Smooth lateness (Usanov)", "share"),
    "logistic_penalty": ("Smooth lateness (Rahou)", "share"),
    "busy_fraction": ("{Units} busy", "share"),
}
JUDGED_BY = {
    "late": "late_share",
    "mean-time": "mean_response_minutes",
    "p90": "p90_response_minutes",
    "compromise": "compromise_penalty",
    "logistic": "logistic_penalty",
}
SAME, CHANCE = "the same", "could be chance"
_PHRASES = {
    "late_share": "{value} of {calls} reached late",
    "mean_response_minutes": "a mean response of {value}",
    "p90_response_minutes": "90% of {calls} reached within {value}",
    "compromise_penalty": "a smooth lateness of {value}",
    "logistic_penalty": "a smooth lateness of {value}",
}
_NEITHER_GOOD_NOR_BAD = ("moves_per_day", "busy_fraction")


@dataclass(frozen=True, eq=False)
class Entry:
    given: ComparedPlan
    plan: Plan
    measures: Measures
    notes: tuple[str, ...] = ()
    plain_name: str = ""  # in a fire service's words, if the program has named it in others

    @property
    def name(self) -> str:
        return self.given.name

    @property
    def json_name(self) -> str:
        """Scripts find a plan by the same name, whatever the service."""
        return self.plain_name or self.name

    @property
    def scenario(self) -> Scenario:
        return self.measures.scenario

    @property
    def is_named_today(self) -> bool:
        """True of at most one plan in a contest, as names are unique."""
        return self.name == TODAY


@dataclass(frozen=True)
class Contest:
    entries: tuple[Entry, ...]  # the baseline first
    key: str  # the measure that picks the winner

    @property
    def baseline(self) -> Entry:
        return self.entries[0]

    @property
    def headlines(self) -> dict[str, tuple[str, Format]]:
        return headlines_of(*(entry.measures for entry in self.entries))

    @property
    def pairs(self) -> int:
        return comb(len(self.entries), 2)

    @cached_property
    def ranking(self) -> list[Entry]:
        """Best first; among equals, the one with fewer move-ups."""

        def score(entry: Entry) -> tuple[float, float]:
            value = entry.measures.value(self.key)
            return value if isfinite(value) else inf, entry.measures.value("moves_per_day")

        return sorted(self.entries, key=score)

    @cached_property
    def level_with_best(self) -> list[Entry]:
        best, *others = self.ranking
        return [one for one in others if not self.is_sure(self.difference(one, best, self.key))]

    def difference(self, entry: Entry, other: Entry, key: str) -> Estimate:
        return entry.measures.minus(other.measures, key)

    def is_sure(self, change: Estimate) -> bool:
        """Whether it holds with every pair of plans compared at once (Bonferroni).

        All pairs count, since the winner is only known after looking at them all.
        """
        freedom = min(len(entry.measures.tally.batches) for entry in self.entries) - 1
        widening = stdtrit(freedom, 1 - 0.025 / self.pairs) / stdtrit(freedom, 0.975)
        return bool(abs(change.value) > widening * (change.high - change.low) / 2)

    def verdict(self, entry: Entry, key: str) -> str:
        """In a word or two, against the baseline."""
        change = self.difference(entry, self.baseline, key)
        if not change.excludes_zero:
            return SAME if change == (0, 0, 0) else CHANCE
        words = ("lower", "higher") if key in _NEITHER_GOOD_NOR_BAD else ("better", "worse")
        second = change.value < 0 if key == "availability" else change.value > 0
        return ("" if self.is_sure(change) else "probably ") + words[second]

    def summary(self) -> str:
        best, level = self.ranking[0], self.level_with_best
        other = self.ranking[1] if best is self.baseline else self.baseline
        phrase = say(_PHRASES[self.key], value=self._shown(best, other))
        facts = say("{phrase} and {moves} {move_ups} a day", phrase=phrase, moves=_moves(best))
        if all(self.verdict(entry, self.key) == SAME for entry in self.entries):
            return f"No plan wins: each has {phrase}."
        facts += (
            f", against {self._shown(other, best)} and {_moves(other, 'none')} for {_quoted(other)}"
        )
        if not level:
            return f"{_quoted(best, start=True)} is best, with {facts}."
        return (
            f"No clear winner: {_quoted(best)} leads, with {facts}. Its lead over "
            f"{listed([_quoted(entry) for entry in level], 3)} could be chance."
        )

    def caution(self) -> str:
        chance = say(
            '"Could be chance" does not mean that two plans are equal; more {calls} may tell them '
            "apart."
        )
        if self.pairs == 1:
            return f"Of twenty differences that are not real, about one will seem so. {chance}"
        return (
            f"Among {len(self.entries)} plans there are {self.pairs} pairs, so one may seem to "
            "differ by luck alone, and the winner's figure is if anything flattering. Each "
            'interval holds for one comparison. The winner, "better" and "worse" pass a stricter '
            "test that allows for all pairs (Bonferroni), though not for the several measures; "
            f'"probably" passes only the plain one. {chance}'
        )

    def _shown(self, entry: Entry, beside: Entry) -> str:
        """As in the figures, but with a further digit where two shares would look the same."""
        value, other = (number(one.measures.value(self.key)) for one in (entry, beside))
        form = MEASURES[self.key][1]
        alike = value != other and show(value, form) == show(other, form)
        return f"{value:.2%}" if form == "share" and alike else show(value, form)


def _moves(entry: Entry, none: str = "no") -> str:
    moves = entry.measures.value("moves_per_day")
    return f"{moves:,.{0 if moves >= 10 else 1}f}" if moves else none


def _quoted(entry: Entry, start: bool = False) -> str:
    if entry.is_named_today:
        return TODAY if start else TODAY.lower()
    return f'"{entry.name}"'

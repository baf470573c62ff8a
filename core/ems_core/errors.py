"""The two ways a request ends without an answer."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or an impossible request. The message names the place and the remedy."""


class Cancelled(Exception):
    """The work was cancelled before it had any answer to keep."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests the nearest known word, with a leading space; or nothing."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.55)
    return f' Did you mean "{by_folded[near[0]]}"?' if near else ""

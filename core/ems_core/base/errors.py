"""The two ways a request ends without an answer."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

_ENDLESS = re.compile(r'"[^"]*"|[^\s"]+')


class InputError(ValueError):
    """Bad input or an impossible request. The message names the place and the remedy."""

    def __init__(self, *args: object) -> None:
        # A stray quotation mark can turn half a file into one cell, which a message then quotes.
        super().__init__(*(_ENDLESS.sub(_cut, a) if isinstance(a, str) else a for a in args))


def _cut(found: re.Match[str]) -> str:
    text = found[0]
    return text if len(text) < 600 else f"{text[:80]}…{text[-20:]}"


class Cancelled(Exception):
    """The work was cancelled before it had any answer to keep."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests the nearest known word, with a leading space; or nothing."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.55)
    return f' Did you mean "{by_folded[near[0]]}"?' if near else ""

"""Which units a call needs, written like "2 engine + ladder" or "ALS or BLS"."""

import re

from ems_core.base.vocabulary import say

Need = frozenset[str]  # one unit of any of these types; empty for any unit at all
_MOST = 100


def type_key(name: str) -> str:
    """Unit types match whatever their letter case and spacing."""
    return " ".join(name.casefold().split())


def needs_in(text: str) -> list[Need]:
    """One entry for each unit needed. Blank means any one unit. Raises `ValueError`."""
    needs: list[Need] = []
    for part in re.split(r"[+,]", text):
        counted = re.fullmatch(r"\s*(\d+)(?:\s*[x×*]\s+|\s+|$)(.*)", part, re.DOTALL)
        count, types = (int(counted[1]), counted[2]) if counted else (1, part)
        if not 1 <= count <= _MOST:
            raise ValueError(
                say('"{part}" must ask for 1 to {most} {units}.', part=part.strip(), most=_MOST)
            )
        names = {type_key(name) for name in re.split(r"\||\bor\b", types, flags=re.IGNORECASE)}
        if part.strip():
            needs += [frozenset() if "any" in names else frozenset(names - {""})] * count
    return needs or [frozenset()]

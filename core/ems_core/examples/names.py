"""Invented place names."""

import numpy as np

_STARTS = (
    "Alder Bram Cald Dun Elm Farrow Gorse Hazel Ivel Kest Lark Mell Nettle Orrin Pell Quill "
    "Rush Sedge Tarn Uller Vetch Wren Yarrow Brack Corrin Heron Osier Teasel Sorrel Linnet"
)
_ENDS = "by wick ford mere holt stead combe thorpe field brook hurst den gate cote ley stow"


def invented_names(random: np.random.Generator, count: int) -> list[str]:
    """Different names. The first thirty also start differently, so they are told apart at once."""
    starts, ends = random.permutation(_STARTS.split()), _ENDS.split()
    first_end = random.integers(len(ends), size=len(starts))
    names = []
    for number in range(count):
        lap, start = divmod(number, len(starts))
        name = f"{starts[start]}{ends[(first_end[start] + lap) % len(ends)]}".replace("lll", "ll")
        names.append(f"{name} {lap // len(ends) + 1}" if lap >= len(ends) else name)
    return names

"""What the engineers' rules are called. Settings import this, so it must stay light.

The short names are those of D. Usanov, Emergency Response Networks (2020), sections 4.4 and 4.5.
"""

from typing import Literal

Dispatch = Literal["closest", "coverage", "expected-coverage", "wait-unknown", "wait-known"]
SENDING: dict[str, str] = {
    "closest": "Closest goes",
    "coverage": "Least missed goes",
    "expected-coverage": "Least needed goes",
    "wait-unknown": "Wait if likely sooner",
    "wait-known": "Wait if surely sooner",
}
BY_PAPER_NAME: dict[str, Dispatch] = {
    "dp1": "closest",
    "dp2": "coverage",
    "dp3": "expected-coverage",
    "dp4": "wait-unknown",
    "dp5": "wait-known",
}
PAPER_NAMES: dict[str, str] = {rule: short.upper() for short, rule in BY_PAPER_NAME.items()}
SENDING_LABELS = {rule: f"{words} ({PAPER_NAMES[rule]})" for rule, words in SENDING.items()}
MOVING = {
    "rp1": "Back home",
    "rp2": "Most-covered table",
    "rp3": "Back-up table",
    "rp4": "Live coverage",
    "rp5": "Live coverage with limits",
}

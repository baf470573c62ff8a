"""The classic location models, solved to a proven optimum. See docs/methods/location.md."""

from ems_core.location.classic.limits import Unserved
from ems_core.location.classic.models import NAMES, solve

__all__ = ["NAMES", "Unserved", "solve"]

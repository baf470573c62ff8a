"""Made-up clocks for time limits, so that a run does not depend on the machine's speed."""

from itertools import count

from ems_core.base import deadline


def stop_the_clock(monkeypatch):
    """No time limit is ever reached."""
    monkeypatch.setattr(deadline, "monotonic", lambda: 0.0)


def tick_at_each_look(monkeypatch, seconds):
    """A time limit becomes a budget of work."""
    monkeypatch.setattr(deadline, "monotonic", count(0.0, seconds).__next__)

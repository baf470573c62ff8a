"""Stand-ins for a planner, shared by the tests of every area."""

from ems_core.base.progress import Progress


def cancelled_when(condition=lambda *_: True):
    """Cancel is pressed at the first report whose share and text meet the condition."""
    progress = Progress(lambda share, text: condition(share, text) and progress.cancel())
    return progress

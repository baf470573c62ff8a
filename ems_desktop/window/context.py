"""What the parts of a workspace share."""

from dataclasses import dataclass

from ems_desktop.document import Document
from ems_desktop.window.activity import Activity
from ems_desktop.window.preferences import Preferences


@dataclass(frozen=True)
class Context:
    document: Document
    activity: Activity
    preferences: Preferences

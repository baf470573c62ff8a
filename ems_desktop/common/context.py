"""What the parts of a workspace share."""

from dataclasses import dataclass

from ems_desktop.common.activity import Activity
from ems_desktop.common.document import Document
from ems_desktop.common.preferences import Preferences


@dataclass(frozen=True)
class Context:
    document: Document
    activity: Activity
    preferences: Preferences

"""The import wizard: from a planner's own files to a scenario."""

from ems_desktop.wizard.wizard import ImportWizard

__all__ = ["ImportWizard"]

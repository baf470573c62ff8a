"""The engine of EMS Desktop."""

__version__ = "0.1.0"

"""Replays a period of call records on a scenario that was calibrated on another."""

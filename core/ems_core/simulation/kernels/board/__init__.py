"""The move-up planner once more, compiled."""

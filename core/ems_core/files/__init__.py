"""Reading a planner's tables, settings files and projects."""

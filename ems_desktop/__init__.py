"""The EMS Desktop application: window, command line and printed output."""

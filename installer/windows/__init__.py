"""The Windows installer, and its build and check under Wine."""

"""Fitting a scenario to call records, for `calibrate` and `back-test`."""

"""A recorded list of calls, to be replayed."""

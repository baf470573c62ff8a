"""The compiled engine and the policy functions that both engines call."""

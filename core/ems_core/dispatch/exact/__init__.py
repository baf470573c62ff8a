"""The optimal dispatch policy, by policy iteration."""

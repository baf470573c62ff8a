"""Plans that say whom to send in each state, run in the simulator."""

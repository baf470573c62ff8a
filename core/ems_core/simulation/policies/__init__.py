"""Who is sent to a call, and where available units go."""

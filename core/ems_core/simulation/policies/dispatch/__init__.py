"""Who is sent to a call: DP1 to DP5 of D. Usanov, Emergency Response Networks (2020), 4.4."""

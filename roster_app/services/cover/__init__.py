"""Published rosters against their demand: who is on, which places are open, and who is spare."""

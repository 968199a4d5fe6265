"""Reading and writing problems and rosters."""

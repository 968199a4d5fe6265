"""Swaps, offered shifts, and the causes of changes to published rosters."""

"""Guessing the layout of a roster. The way in is `proposal.propose`."""

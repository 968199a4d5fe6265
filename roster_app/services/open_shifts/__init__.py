"""Filling open shifts: who could take one, giving it, lending, offering and claiming."""

"""Rosters as pages show them. The one that is edited is made of fragments, each with a digest."""

"""Swaps between nurses, from the choices on offer to the new version."""

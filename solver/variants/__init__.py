"""Models derived from a problem's own, for a purpose that its rules do not state."""

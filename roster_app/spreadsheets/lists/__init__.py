"""Sheets with a heading over each column: staff, leave and requests, or single shifts."""

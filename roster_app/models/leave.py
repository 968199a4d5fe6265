"""Limits on absence, and times that nurses report."""

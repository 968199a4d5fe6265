"""Requests from the roster page that have taken effect."""

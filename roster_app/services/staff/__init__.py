"""Changing people, their posts and their terms."""

"""The `wardroster` command."""

"""The tags and filters of docs/pages.md. Every template has them without a `load`."""

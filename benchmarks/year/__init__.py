"""A year through the application on each preset, to see whether it comes out fair."""

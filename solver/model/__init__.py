"""A problem checked, numbered and expanded into primitives."""

"""The named rules that a head nurse knows, each expanded into primitives."""

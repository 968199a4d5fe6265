"""Setting a ward up, and changing it safely."""

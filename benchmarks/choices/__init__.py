"""Half a year of colliding wishes: self-rostering, plain requests, and first come first served."""

"""The roster page as fragments, each with a digest, so that only what changed is sent."""

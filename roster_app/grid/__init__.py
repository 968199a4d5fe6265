"""The roster page as fragments, each with a digest, so that a browser is sent only what it lacks."""

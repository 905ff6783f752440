"""Private: the site graph, and trust and distrust on it."""

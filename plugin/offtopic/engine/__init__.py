"""Private: the one path from threads to verdicts."""

"""Private: what the service does, apart from HTTP: checks, labels, imports and jobs."""

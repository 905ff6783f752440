"""Private: the steps of the schema."""

"""The sample blog."""

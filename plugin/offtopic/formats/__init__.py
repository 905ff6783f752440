"""Private: files in, files out."""

"""Private: markup, Unicode and URLs, down to words and links."""

"""Private: following links that anyone may have chosen."""

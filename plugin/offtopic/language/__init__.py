"""Private: unigram models, their divergences and each post's mixture."""

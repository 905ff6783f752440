"""A self-hosted comment-spam filter that reads the post."""

"""Private: the console at /admin. Importing a module of pages adds them to `routes`."""

from offtopic.web.admin import accounts, blogs, overview, posts, queue, settings, sites, tuning
from offtopic.web.admin.frame import routes

__all__ = [
    "accounts", "blogs", "overview", "posts", "queue", "routes", "settings", "sites", "tuning",
]  # fmt: skip

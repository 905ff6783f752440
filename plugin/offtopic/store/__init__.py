"""Private: the service's database, on SQLite or PostgreSQL.

Functions take a connection. Those that write need one from `Database.writing`.
"""

from offtopic.store import console_tables  # noqa: F401 (it adds its tables to `tables.metadata`)

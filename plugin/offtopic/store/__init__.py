"""Private: the service's database, on SQLite or PostgreSQL.

Functions take a connection. Those that write need one from `Database.writing`.
"""

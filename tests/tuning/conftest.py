from tests.store.databases import new_db  # noqa: F401

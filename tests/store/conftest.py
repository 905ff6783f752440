from tests.store.databases import db, new_db  # noqa: F401

"""The console's tables."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _part_of(table: str, owner: str) -> sa.ForeignKeyConstraint:
    name = f"fk_{table}_{owner}_id"
    return sa.ForeignKeyConstraint([f"{owner}_id"], [f"{owner}s.id"], name, ondelete="CASCADE")


def upgrade() -> None:
    op.create_table(
        "admins",
        sa.Column("id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("created", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_admins"),
    )
    op.create_index("admins_by_name", "admins", ["name"], unique=True)
    op.create_table(
        "admin_sessions",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("admin_id", ID, nullable=False),
        sa.Column("expires", sa.Double(), nullable=False),
        sa.Column("notice", sa.Text()),
        sa.Column("undo", sa.Text()),
        _part_of("admin_sessions", "admin"),
        sa.PrimaryKeyConstraint("digest", name="pk_admin_sessions"),
    )
    op.create_table(
        "setup_links",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("expires", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_setup_links"),
    )
    op.create_table(
        "login_attempts",
        sa.Column("id", ID, nullable=False),
        sa.Column("address_hash", sa.Text(), nullable=False),
        sa.Column("name_hash", sa.Text(), nullable=False),
        sa.Column("made", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_login_attempts"),
    )
    op.create_table(
        "settings_changes",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("post_id", ID),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("made", sa.Double(), nullable=False),
        sa.Column("old", sa.Text(), nullable=False),
        sa.Column("new", sa.Text(), nullable=False),
        _part_of("settings_changes", "blog"),
        _part_of("settings_changes", "post"),
        sa.PrimaryKeyConstraint("id", name="pk_settings_changes"),
    )
    op.create_index("settings_changes_by_blog", "settings_changes", ["blog_id"])
    op.create_table(
        "uploads",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("created", sa.Double(), nullable=False),
        sa.Column("outcome", sa.Text()),
        _part_of("uploads", "blog"),
        sa.PrimaryKeyConstraint("id", name="pk_uploads"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "upload_parts",
        sa.Column("upload_id", ID, nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        _part_of("upload_parts", "upload"),
        sa.PrimaryKeyConstraint("upload_id", "number", name="pk_upload_parts"),
    )
    stranded = sa.text(
        "label IS NULL AND action = 'accept' AND told != 'accept' AND source != 'import'"
    )
    op.create_index(
        "comments_stranded",
        "comments",
        ["blog_id", "label", "action", "received", "told", "source"],
        sqlite_where=stranded,
        postgresql_where=stranded,
    )

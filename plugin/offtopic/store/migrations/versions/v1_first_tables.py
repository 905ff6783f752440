"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "blogs",
        sa.Column("id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("host", sa.Text()),
        sa.Column("created", sa.Double(), nullable=False),
        sa.Column("revision", sa.BigInteger(), nullable=False),
        sa.Column("multiplier", sa.Double(), nullable=False),
        sa.Column("hold", sa.Double(), nullable=False),
        sa.Column("reject", sa.Double(), nullable=False),
        sa.Column("lambda_post", sa.Double(), nullable=False),
        sa.Column("lambda_comment", sa.Double(), nullable=False),
        sa.Column("watch_only", sa.Boolean(), nullable=False),
        sa.Column("retention_days", sa.Integer()),
        sa.Column("callback_url", sa.Text()),
        sa.Column("callback_secret", sa.Text()),
        sa.Column("coral_secrets", sa.Text()),
        sa.PrimaryKeyConstraint("id", name="pk_blogs"),
    )
    op.create_index("blogs_by_name", "blogs", ["name"], unique=True)
    op.create_table(
        "counts",
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("key", sa.BigInteger(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("blog_id", "key", name="pk_counts"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "properties",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_properties"),
    )
    op.create_table(
        "distrusted_sites",
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("distrust", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_distrusted_sites_blog_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("blog_id", "site", name="pk_distrusted_sites"),
    )
    op.create_index("sites_by_distrust", "distrusted_sites", ["blog_id", "value"])
    op.create_table(
        "jobs",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("created", sa.Double(), nullable=False),
        sa.Column("due", sa.Double()),
        sa.Column("asked", sa.Integer(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("lease", sa.Text()),
        sa.Column("leased_until", sa.Double(), nullable=False),
        sa.Column("done", sa.BigInteger()),
        sa.Column("total", sa.BigInteger()),
        sa.Column("error", sa.Text()),
        sa.Column("payload", sa.Text()),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_jobs_blog_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_jobs"),
    )
    op.create_index("jobs_by_due", "jobs", ["kind", "due"])
    op.create_index("jobs_by_subject", "jobs", ["blog_id", "kind", "subject"], unique=True)
    op.create_table(
        "keys",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("hint", sa.Text(), nullable=False),
        sa.Column("created", sa.Double(), nullable=False),
        sa.Column("revoked", sa.Double()),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_keys_blog_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_keys"),
    )
    op.create_index("keys_by_digest", "keys", ["digest"], unique=True)
    op.create_table(
        "listed_sites",
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("created", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_listed_sites_blog_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("blog_id", "site", name="pk_listed_sites"),
    )
    op.create_table(
        "pages",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("site_facts", sa.Text()),
        sa.Column("packed", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_pages_blog_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_pages"),
        sqlite_autoincrement=True,
    )
    op.create_index("pages_by_digest", "pages", ["blog_id", "digest"], unique=True)
    op.create_table(
        "posts",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("external_id", sa.Text(), nullable=False),
        sa.Column("multiplier", sa.Double()),
        sa.Column("address", sa.Text()),
        sa.Column("updated", sa.Double(), nullable=False),
        sa.Column("url", sa.Text()),
        sa.Column("title", sa.Text()),
        sa.Column("content", sa.Text()),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_posts_blog_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_posts"),
    )
    op.create_index("posts_by_address", "posts", ["blog_id", "address"])
    op.create_index("posts_by_external_id", "posts", ["blog_id", "external_id"], unique=True)
    op.create_table(
        "comments",
        sa.Column("id", ID, nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.Column("post_id", ID, nullable=False),
        sa.Column("external_id", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("received", sa.Double(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("told", sa.Text(), nullable=False),
        sa.Column("score", sa.Double(), nullable=False),
        sa.Column("rejected_alone", sa.Boolean(), nullable=False),
        sa.Column("label", sa.Text()),
        sa.Column("labelled", sa.Double()),
        sa.Column("basis", sa.LargeBinary(), nullable=False),
        sa.Column("first_basis", sa.LargeBinary(), nullable=False),
        sa.Column("reasons", sa.Text(), nullable=False),
        sa.Column("sites", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("request_digest", sa.Text(), nullable=False),
        sa.Column("email_hash", sa.Text()),
        sa.Column("ip_hash", sa.Text()),
        sa.Column("type", sa.Text()),
        sa.Column("date", sa.Text()),
        sa.Column("author", sa.Text()),
        sa.Column("author_url", sa.Text()),
        sa.Column("content", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_comments_blog_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["post_id"], ["posts.id"], name="fk_comments_post_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_comments"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "comments_for_distrust", "comments", ["blog_id", "label", "rejected_alone", "sites"]
    )
    op.create_index("comments_by_digest", "comments", ["blog_id", "digest"])
    op.create_index(
        "comments_by_email",
        "comments",
        ["blog_id", "email_hash"],
        sqlite_where=sa.text("email_hash IS NOT NULL"),
        postgresql_where=sa.text("email_hash IS NOT NULL"),
    )
    op.create_index("comments_by_external_id", "comments", ["post_id", "external_id"], unique=True)
    op.create_index(
        "comments_by_ip",
        "comments",
        ["blog_id", "ip_hash"],
        sqlite_where=sa.text("ip_hash IS NOT NULL"),
        postgresql_where=sa.text("ip_hash IS NOT NULL"),
    )
    op.create_index("comments_by_time", "comments", ["blog_id", "received", "action", "label"])
    op.create_index(
        "comments_for_preview", "comments", ["blog_id", "label", "post_id", "first_basis"]
    )
    op.create_index("comments_in_queue", "comments", ["blog_id", "label", "action", "received"])
    op.create_table(
        "comment_pages",
        sa.Column("comment_id", ID, nullable=False),
        sa.Column("page_id", ID, nullable=False),
        sa.ForeignKeyConstraint(
            ["comment_id"], ["comments.id"], name="fk_comment_pages_comment_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["page_id"], ["pages.id"], name="fk_comment_pages_page_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("comment_id", "page_id", name="pk_comment_pages"),
        sqlite_with_rowid=False,
    )
    op.create_index("comments_by_page", "comment_pages", ["page_id"])
    op.create_table(
        "comment_sites",
        sa.Column("comment_id", ID, nullable=False),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("blog_id", ID, nullable=False),
        sa.ForeignKeyConstraint(
            ["blog_id"], ["blogs.id"], name="fk_comment_sites_blog_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["comment_id"], ["comments.id"], name="fk_comment_sites_comment_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("comment_id", "site", name="pk_comment_sites"),
        sqlite_with_rowid=False,
    )
    op.create_index("comments_by_site", "comment_sites", ["blog_id", "site"])
    op.create_table(
        "judgements",
        sa.Column("comment_id", ID, nullable=False),
        sa.Column("signals", sa.Text(), nullable=False),
        sa.Column("mixture", sa.LargeBinary(), nullable=False),
        sa.Column("shared_words", sa.Text(), nullable=False),
        sa.Column("other_words", sa.Text(), nullable=False),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("first_distrust", sa.Text(), nullable=False),
        sa.Column("traffic", sa.LargeBinary(), nullable=False),
        sa.Column("lesson", sa.LargeBinary(), nullable=False),
        sa.Column("recalled", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["comment_id"], ["comments.id"], name="fk_judgements_comment_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("comment_id", name="pk_judgements"),
    )

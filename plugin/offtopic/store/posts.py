"""The latest version of each post."""

import time
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import Connection, bindparam, func, select

from offtopic.store.blogs import Blog, change_blog
from offtopic.store.columns import MAX_NAME
from offtopic.store.statements import AnyRow, chunks, upsert
from offtopic.store.tables import posts
from offtopic.text.links import page_address
from offtopic.threads import Post

_TEXTS = ("url", "title", "content")
_NAMED = select(posts).where(
    posts.c.blog_id == bindparam("blog"),
    posts.c.external_id.in_(bindparam("names", expanding=True)),
)


@dataclass(frozen=True, slots=True)
class StoredPost:
    id: int
    post: Post
    multiplier: float | None

    @classmethod
    def from_row(cls, row: AnyRow) -> "StoredPost":
        post = Post(id=row.external_id, url=row.url, title=row.title, content=row.content)
        return cls(row.id, post, row.multiplier)


def updated(old: Post, new: Post) -> Post:
    """What the new version leaves out is kept."""
    given = {name: value for name in _TEXTS if (value := getattr(new, name)) is not None}
    changes = {name: value for name, value in given.items() if value != getattr(old, name)}
    return old.model_copy(update=changes) if changes else old


def find_posts(connection: Connection, blog_id: int, names: Iterable[str]) -> dict[str, StoredPost]:
    """By the ids that the blog gave them."""
    return {
        row.external_id: StoredPost.from_row(row)
        for chunk in chunks(set(names))
        for row in connection.execute(_NAMED, {"blog": blog_id, "names": chunk}).all()
    }


def load_posts(connection: Connection, ids: Iterable[int]) -> dict[int, StoredPost]:
    """By row id."""
    return {
        row.id: StoredPost.from_row(row)
        for chunk in chunks(set(ids))
        for row in connection.execute(select(posts).where(posts.c.id.in_(chunk))).all()
    }


def post_at(connection: Connection, blog_id: int, url: str) -> Post | None:
    """The post with that URL; of several, the latest that has its text."""
    query = (
        select(posts)
        .where(posts.c.blog_id == blog_id, posts.c.address == _address(url))
        .order_by(posts.c.content.is_(None), posts.c.updated.desc())
    )
    row = connection.execute(query.limit(1)).first()
    return StoredPost.from_row(row).post if row else None


def save_posts(connection: Connection, blog_id: int, versions: Iterable[Post]) -> dict[str, int]:
    """Takes one version of each post. Returns each one's row id."""
    rows = [
        {
            "blog_id": blog_id,
            "external_id": post.id,
            "address": post.url and _address(post.url),
            "updated": time.time(),
            **{name: getattr(post, name) for name in _TEXTS},
        }
        for post in versions
    ]
    if not rows:
        return {}
    insert = upsert(connection, posts)
    kept = {
        name: func.coalesce(insert.excluded[name], posts.c[name])
        for name in (*_TEXTS, "address", "updated")
    }
    statement = insert.on_conflict_do_update(index_elements=["blog_id", "external_id"], set_=kept)
    saved = connection.execute(statement.returning(posts.c.external_id, posts.c.id), rows)
    return {row.external_id: row.id for row in saved}


def set_post_multiplier(
    connection: Connection, blog: Blog, post_id: int, multiplier: float | None
) -> None:
    """`post_id` is the row's. None returns the post to the blog's multiplier."""
    blog.settings_for(multiplier)  # raises for a bad value
    chosen = posts.update().where(posts.c.blog_id == blog.id, posts.c.id == post_id)
    connection.execute(chosen.values(multiplier=multiplier))
    change_blog(connection, blog)


def _address(url: str) -> str:
    return page_address(url)[:MAX_NAME]

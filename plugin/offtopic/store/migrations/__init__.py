"""Private: Alembic's migrations. Each file in `versions` is one step, and none is ever edited."""

from pathlib import Path
from threading import Lock

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection

from offtopic.errors import OfftopicError

VERSION_TABLE = "offtopic_version"
_ONE_AT_A_TIME = Lock()  # Alembic keeps its state in globals


def upgrade(connection: Connection) -> None:
    """Within the caller's transaction, so it happens wholly or not at all, and once."""
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    try:
        with _ONE_AT_A_TIME:
            command.upgrade(config, "head")
    except CommandError as error:
        raise OfftopicError(f"a later version of offtopic wrote this database: {error}") from error

"""The settings of a running service. Each blog's own are in the database."""

from dataclasses import dataclass, field
from pathlib import Path

from offtopic.fetch.settings import FetchSettings, Network


@dataclass(frozen=True, kw_only=True)
class ServiceSettings:
    """docs/deployment.md describes each. Times are in seconds."""

    db: str = "sqlite:///offtopic.db"
    secret: str | None = field(default=None, repr=False)
    model_folder: Path | None = None
    host: str = "127.0.0.1"
    port: int = 8000
    workers: int = 2
    threads: int = 16
    proxies: int = 0
    max_body: int = 2_000_000
    rate_limit: int = 30_000  # requests a minute, for one blog in one worker
    wrong_key_limit: int = 20  # in a minute, from one address in one worker
    fetch: bool = True
    fetch_budget: float = 0.5
    fetch_settings: FetchSettings = field(default_factory=FetchSettings)
    callback_networks: tuple[Network, ...] = ()
    jobs: bool = True
    queue_limit: int = 1000  # comments of one blog that wait for their pages
    log_level: str = "info"

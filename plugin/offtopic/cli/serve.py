"""`offtopic serve`."""

import os
import shlex
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

import click

from offtopic.cli.database import DatabaseChoice, database_options, setting_name
from offtopic.cli.fetching import fetch_options, parse_networks
from offtopic.cli.scoring import model_option
from offtopic.service.settings import ServiceSettings


def _number(flag: str, kind: click.IntRange | click.FloatRange, summary: str) -> Callable[..., Any]:
    default = getattr(ServiceSettings, flag.removeprefix("--").replace("-", "_"))
    metavar = "SECONDS" if isinstance(default, float) else "N"
    return click.option(
        flag, type=kind, default=default, metavar=metavar, show_default=True, help=summary
    )


@click.command()
@database_options
@click.option("--host", default=ServiceSettings.host, show_default=True, help="Listen here.")
@_number("--port", click.IntRange(0, 65535), "0 takes any free port.")
@_number("--workers", click.IntRange(1, 256), "Processes.")
@_number("--threads", click.IntRange(2, 256), "Requests that a worker handles at once.")
@_number("--proxies", click.IntRange(0, 9), "Proxies in front, whose X-Forwarded-For is trusted.")
@_number("--max-body", click.IntRange(1000), "Bytes of a request's body.")
@_number("--rate-limit", click.IntRange(1), "Requests a minute for one blog, in each worker.")
@_number("--wrong-key-limit", click.IntRange(1), "Wrong short keys a minute from one address.")
@click.option("--fetch/--no-fetch", default=True, help="Follow comments' links. [default: on]")
@_number("--fetch-budget", click.FloatRange(0, 60), "How long a check waits for pages.")
@fetch_options
@click.option(
    "--allow-callback-network",
    "callback_networks",
    metavar="CIDR",
    multiple=True,
    callback=parse_networks,
    help="Also send callbacks to this private network. Repeatable.",
)
@click.option("--jobs/--no-jobs", default=True, help="Run background jobs here. [default: on]")
@_number("--queue-limit", click.IntRange(0), "A blog's comments that may wait for their pages.")
@model_option
@click.option(
    "--log-level",
    type=click.Choice(["debug", "info", "warning", "error"], case_sensitive=False),
    default=ServiceSettings.log_level,
    show_default=True,
    help="debug logs every request.",
)
def command(db: DatabaseChoice, **options: Any) -> None:
    """Run the moderation service.

    Each option can also be set in the --config file, as max_body = 1000000, or in the
    environment, as OFFTOPIC_MAX_BODY.
    """
    settings = ServiceSettings(db=db.url, secret=db.secret, **options)
    # Workers add up their metrics here. The library reads the variable when it is imported.
    folder = os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="offtopic-metrics-")
    first_process = os.getpid()
    try:
        _serve(db, settings)
    finally:
        if os.getpid() == first_process:  # a worker leaves by this way too
            shutil.rmtree(folder, ignore_errors=True)


def _serve(db: DatabaseChoice, settings: ServiceSettings) -> None:
    from offtopic.cli.admin import console_greeting
    from offtopic.store.keys import list_keys
    from offtopic.web.server import listen, run_server
    from offtopic.web.serving import open_worker, prepare

    with listen(settings.host, settings.port) as listener:
        with db.open(create=True) as database:
            has_key = any(key.revoked is None for key in list_keys(database))
            greeting = console_greeting(database, *listener.getsockname()[:2])
        prepare(settings)
        host, port = listener.getsockname()[:2]
        click.echo(f"Listening on http://{f'[{host}]' if ':' in host else host}:{port}", err=True)
        if not has_key:
            create = f"offtopic keys create blog.example --db {shlex.quote(str(database.url))}"
            click.echo(f"No blog has a key yet. With your blog's host, run:\n  {create}", err=True)
        click.echo(greeting, err=True)
        run_server(partial(open_worker, settings), listener, settings)


for _option in command.params:
    _option.envvar = f"OFFTOPIC_{setting_name(_option).upper()}"

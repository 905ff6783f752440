"""Fixtures for an empty database of each kind. PostgreSQL is a cluster of the tests' own."""

import atexit
import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

_NAMES = (f"test{number}" for number in itertools.count())


class Cluster:
    def __init__(self, programs):
        self._programs = programs
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        self._folder = Path(tempfile.mkdtemp(prefix="offtopic-postgres-"))
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self._run("initdb", "--no-sync", "-A", "trust", "-U", "tester", "-E", "UTF8", "--no-locale")
        self.start()
        atexit.register(self._remove)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "-l", "log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "-m", "fast")

    def new_database(self):
        name = next(_NAMES)
        self._run("createdb", "-h", "127.0.0.1", "-p", str(self.port), "-U", "tester", name)
        return f"postgresql://tester@127.0.0.1:{self.port}/{name}"

    def _run(self, program, *arguments):
        done = subprocess.run(
            [self._programs / program, *arguments],
            cwd=self._folder, env={"PGDATA": str(self._folder / "data")}, user=self._user,
            capture_output=True, text=True,
        )  # fmt: skip
        assert done.returncode == 0, done.stdout + done.stderr

    def _remove(self):
        self.stop()
        shutil.rmtree(self._folder)


@cache
def postgres():
    """The one cluster, started when it is first needed."""
    pytest.importorskip("psycopg", reason="the postgres extra is not installed")
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if not found[-1]:
        pytest.skip("PostgreSQL is not installed (Debian: postgresql)")
    return Cluster(Path(found[-1]).resolve().parent)


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def new_db(request, tmp_path_factory):
    """Each call gives the URL of an empty database."""
    if request.param == "postgresql":
        return postgres().new_database
    return lambda: f"sqlite:///{tmp_path_factory.mktemp('db')}/offtopic.db"


@pytest.fixture
def db(new_db):
    return new_db()

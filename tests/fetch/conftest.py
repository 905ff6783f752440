from contextlib import ExitStack

import pytest

from offtopic.fetch.fetcher import Fetcher
from tests.fetch.sites import Sites


@pytest.fixture
def sites():
    with Sites() as server:
        yield server


@pytest.fixture
def fetcher(sites):
    """Makes a fetcher for `sites`, with any settings changed."""
    with ExitStack() as stack:
        yield lambda **changes: stack.enter_context(Fetcher(sites.settings(**changes)))

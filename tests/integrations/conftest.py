import pytest

from tests.integrations.service import shared_service

service = pytest.fixture(scope="session")(shared_service)

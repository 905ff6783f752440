"""The service keeps to its OpenAPI document, whatever it is sent."""

import subprocess
import sys

import pytest

from tests.service.examples import POST, SPAM

pytest.importorskip("schemathesis")

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,ignored_auth"
)


def test_schemathesis_finds_no_fault(server, blog, tmp_path):
    # The ping is left out, as it would go to the URLs that are made up here.
    command = [
        sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json",
        "--header", f"Authorization: Bearer {blog.key}", "--checks", CHECKS,
        "--exclude-path", "/v1/callback/test", "--phases", "coverage,fuzzing",
        "--max-examples", "15", "--seed", "1", "--no-color",
    ]  # fmt: skip
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and "passed" in done.stdout, done.stdout + done.stderr
    assert "ERROR" not in server.log


def test_the_document_has_the_contracts_routes_and_a_verdicts_fields(blog):
    document = blog.call("GET", "/openapi.json")
    assert {"/v1/check", "/v1/feedback", "/healthz", "/1.1/comment-check"} < set(document["paths"])
    assert document["components"]["schemas"]["Verdict"]["required"] == list(blog.check(POST, SPAM))

"""The documented hooks, called under Node.js as Waline 1.39 calls them."""

import json
import os
import shutil
import subprocess

import pytest

from tests.integrations.examples import HAM, SPAM, documented_code
from tests.integrations.standins import dead_address

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")

CALLER = """
const hooks = require('./index.js');
const [comment, decision] = JSON.parse(process.argv[1]);
const modelInstance = { select: async () => [comment] };
const controller = { ctx: { state: { userInfo: {} } }, modelInstance };
(async () => {
  const refusals = [await hooks.preSave.call(controller, comment)];
  refusals.push(await hooks.preUpdate.call(controller, { objectId: 1, status: decision }));
  console.log(refusals.some(Boolean) ? 'refused' : comment.status);
})();
"""


@pytest.fixture
def save(tmp_path, service):
    (tmp_path / "index.js").write_text(documented_code("js"))
    package = tmp_path / "node_modules" / "@waline" / "vercel"
    package.mkdir(parents=True)
    (package / "index.js").write_text("module.exports = (hooks) => hooks;")
    settings = {"OFFTOPIC_KEY": service.new_key(), "SITE_URL": "https://blog.example"}

    def save_comment(comment, status="approved", decision=None, url=service.url):
        fields = {"url": "/sourdough/", "nick": comment["author"], "comment": comment["content"]}
        fields |= {"link": comment.get("author_url", ""), "mail": "", "status": status}
        command = ["node", "-e", CALLER, json.dumps([fields, decision])]
        environment = os.environ | settings | {"OFFTOPIC_URL": url}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return save_comment


def test_verdicts_only_tighten_the_status(save):
    assert (save(HAM), save(HAM, "waiting"), save(SPAM)) == ("approved", "waiting", "spam")


def test_a_decision_is_taught(save):
    assert save(HAM, decision="spam") == "approved"
    assert save(HAM) == "spam"


def test_an_outage_holds_the_comment_and_refuses_nothing(save):
    with dead_address() as url:
        assert save(HAM, decision="approved", url=url) == "waiting"

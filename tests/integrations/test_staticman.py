"""The documented CI step, in a real repository."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.integrations.examples import HAM, POST, SPAM, documented_code

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def commit(site, files):
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
    identity = ["-c", "user.name=test", "-c", "user.email=test@blog.example"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Add"]):
        subprocess.run(["git", *arguments], cwd=site, check=True, capture_output=True)


def entry(number, comment):
    fields = {"_id": f"id-{number}", "name": comment["author"], "message": comment["content"]}
    text = yaml.safe_dump(fields | {"url": comment.get("author_url", ""), "date": 1790000000})
    return {f"_data/comments/sourdough/entry{number}.yml": text}


@pytest.mark.parametrize(
    ("change", "code", "actions"),
    [
        (entry(2, HAM), 0, ["accept"]),
        (entry(2, HAM) | entry(3, SPAM), 1, ["accept", "reject"]),
        ({"about.md": "No comment changes."}, 0, []),
        ({"_data/comments/sourdough/entry2.yml": "message: [unclosed"}, 1, []),
    ],
    ids=["a real comment", "spam among them", "no comment", "an unreadable comment"],
)
def test_only_pull_requests_without_doubtful_comments_pass(tmp_path, change, code, actions):
    post = f"---\ntitle: {POST['title']}\n---\n{POST['content']}"
    old_spam = entry(1, SPAM | {"content": "Cheap replica watches, buy now!"})
    commit(tmp_path, {"_posts/2026-01-10-sourdough.md": post} | old_spam)
    subprocess.run(["git", "update-ref", "refs/remotes/origin/main", "HEAD"], cwd=tmp_path)
    commit(tmp_path, change)

    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    step = subprocess.run(
        ["sh", "-c", documented_code("sh")],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "TMPDIR": str(tmp_path.parent)},
        capture_output=True,
        text=True,
    )
    assert step.returncode == code, step.stderr
    assert [line.split()[0] for line in step.stdout.splitlines()] == actions

import csv
import json
import os
import sqlite3
import subprocess
import threading
from contextlib import closing

import pytest

from tests.crawl.blogs import (
    OFFTOPIC,
    distrust_reasons,
    farm_crawl,
    innocent,
    lines,
    only,
    thread,
    verdicts,
)


@pytest.mark.parametrize("method", ["fused", "divergence"])
def test_workers_give_the_verdicts_of_one_process_in_input_order(run, sample, method):
    arguments = ["score", "--format=jsonl", "--method", method]
    alone = verdicts(run(*arguments, sample, "--jobs=1"))
    assert (
        verdicts(run(*arguments, "--jobs=2", "--batch-size=1", stdin=sample.read_text())) == alone
    )
    threads = map(json.loads, sample.read_text().splitlines())
    ids = [comment["id"] for each in threads for comment in each["comments"]]
    assert [verdict["comment_id"] for verdict in alone] == ids


def test_bad_records_are_named_and_the_rest_is_scored(run, tmp_path):
    source = tmp_path / "threads.jsonl"
    source.write_text(lines(thread(), thread({"id": "mute"}), thread(post="spelt")) + "{oh\n")
    done = run("score", source, tmp_path / "absent", "--format=jsonl", "-j2", "--batch-size=1")
    assert [verdict["post_id"] for verdict in verdicts(done, 1)] == ["rye"] * 3 + ["spelt"] * 3
    assert "threads.jsonl, line 2: comments[3].content: is missing" in done.stderr
    assert "threads.jsonl, line 4: not valid JSON" in done.stderr
    assert "absent" in done.stderr
    assert done.stderr.endswith("3 records could not be read.\n")


@pytest.mark.parametrize("stdin", ["", '{"post": {"id": "quiet"}}\n'])
def test_no_comments_give_no_verdicts(run, stdin):
    assert verdicts(run("score", "--format=jsonl", "-o-", stdin=stdin)) == []


def test_the_paper_streams_and_a_closed_pipe_ends_it_quietly():
    command = [*OFFTOPIC, "score", "--method=divergence", "--format=jsonl", "-j2", "--batch-size=8"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, **pipes) as process:

        def feed_without_end():
            with pytest.raises(BrokenPipeError):
                while True:
                    process.stdin.write(lines(thread()).encode())

        feeder = threading.Thread(target=feed_without_end)
        feeder.start()
        assert json.loads(process.stdout.readline())["comment_id"] == "ann"
        process.stdout.close()
        assert process.stderr.read() == b""
        feeder.join()


def test_only_a_terminal_gets_a_progress_bar_and_the_table_fits_it(run, sample):
    pty = pytest.importorskip("pty")
    assert run("score", sample).stderr == ""
    screen, terminal = pty.openpty()
    settings = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen(
        [*OFFTOPIC, "score", sample], stdout=terminal, stderr=terminal, env=settings
    ):
        os.close(terminal)
        shown = b""
        with pytest.raises(OSError):
            while block := os.read(screen, 4096):
                shown += block
            raise OSError  # as Linux does at the end
    os.close(screen)
    bar, table = shown.decode().split("author: text")
    assert "Reading comments" in bar
    assert "\x1b" not in table
    assert max(len(line) for line in table.splitlines()) <= 80


def test_lists_and_edges_feed_distrust(run, tmp_path):
    (tmp_path / "seeds").write_text("www.luckyspin.example\tbad\nhalf a line\n")
    (tmp_path / "edges").write_text("blog.holm-notes.example\tluckyspin.example\n")
    lists = "--seeds", tmp_path / "seeds", "--edges", tmp_path / "edges"
    stdin = lines(thread(innocent("https://holm-notes.example/")))
    done = run("score", "--format=jsonl", *lists, stdin=stdin)
    assert distrust_reasons(only(verdicts(done, 1), "innocent")) == [
        "holm-notes.example links to luckyspin.example, which is on the block list"
    ]
    assert "seeds, line 2" in done.stderr


def test_a_database_lends_its_labels_and_is_left_as_it_was(run, tmp_path):
    pest = {"id": "pest", "author": "Bo", "author_email": "bo@mail.example"}
    history = thread(pest | {"content": "Follow my channel for more", "label": "spam"}, post="old")
    db = f"sqlite:///{tmp_path}/offtopic.db"
    imported = run("import", "--db", db, "--blog=crumb.example", stdin=lines(history))
    assert imported.returncode == 0, imported.stderr

    def dump():
        with closing(sqlite3.connect(tmp_path / "offtopic.db")) as connection:
            return list(connection.iterdump())

    def score(address, *options):
        stdin = lines(thread(pest | {"author_email": address, "content": "Is rye any good?"}))
        done = run("score", "--format=jsonl", *options, stdin=stdin, env=with_db_in_environment)
        return only(verdicts(done), "pest")["score"]

    before, with_db_in_environment = dump(), os.environ | {"OFFTOPIC_DB": db}
    assert score("BO@mail.example", "--db", db) > 2 * score("al@mail.example", "--db", db)
    assert score("BO@mail.example") == score("al@mail.example")
    assert dump() == before
    assert "there is no blog other" in run("score", "--db", db, "--blog=other").stderr


def test_every_result_of_a_crawl_is_written(run, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    names = {"output": "v.parquet", "links": "l.csv", "report": "r.html", "site-graph": "g.tsv"}
    options = [f"--{option}={tmp_path / name}" for option, name in names.items()]
    done = run("score", *farm_crawl(tmp_path, blogs=2), *options)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert parquet.read_table(tmp_path / "v.parquet").num_rows == 10
    with (tmp_path / "l.csv").open() as file:
        weights = {(row["page"], row["target"]): row["weight"] for row in csv.DictReader(file)}
    assert float(weights["https://crumb0.example/rye", "https://luckyspin.example/"]) < 0.05
    assert "luckyspin.example" in (tmp_path / "r.html").read_text()

    rows = (line.split("\t") for line in (tmp_path / "g.tsv").read_text().splitlines())
    edges = {target: float(weight) for source, target, weight in rows if source == "crumb0.example"}
    assert edges["mill.example"] == 1 > edges["holm-notes.example"] > 0.5
    assert edges.get("luckyspin.example", 0) < 0.05


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--jobs=0"], 2, "--jobs"),
        (["--jobs=2", "--scheduler=x"], 2, "not both"),
        (["--links=weights.txt"], 2, "must end in"),
        (["--method=divergence", "--seeds=x"], 2, "needs the fused method"),
        (["--output=threads"], 2, "part of the input"),
        (["--output=a.csv", "--links=a.csv"], 2, "named twice"),
        (["--report=nowhere/r.html"], 1, "nowhere/r.html: can't be written"),
        (["--blog=x"], 2, "--blog needs --db"),
        (["--db=sqlite:///absent.db"], 1, "no such database"),
        (["--model=."], 1, "not a model"),
    ],
)
def test_wrong_options_are_explained(run, tmp_path, options, status, message):
    (tmp_path / "threads").write_text(lines(thread()))
    done = run("score", "threads", *options, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["threads"]

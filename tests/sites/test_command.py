import json

import pytest
from click.testing import CliRunner

from offtopic.cli.main import offtopic
from offtopic.sites.methods import METHODS

GRAPH = ["--edges", "edges", "--seeds", "seeds"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    links = ["b.example\ta.example", "github.com/c\ta.example", "github.com/c\tb.example"]
    (tmp_path / "edges").write_text("\n".join([*links, "good.example\t=1+1"]))
    (tmp_path / "seeds").write_text("a.example\tbad\ngood.example\tgood\n")
    return tmp_path


def sites(*arguments):
    return CliRunner().invoke(offtopic, ["sites", *arguments], catch_exceptions=False)


@pytest.mark.parametrize("method", METHODS)
def test_rank_gives_every_site_worst_first(method):
    result = sites("rank", *GRAPH, "--method", method, "--format", "jsonl")
    values = [json.loads(line)["distrust"] for line in result.stdout.splitlines()]
    assert (result.exit_code, len(values), result.stderr) == (0, 5, "")
    assert values == sorted(values, reverse=True)


def test_options_reach_the_method():
    def ranked(*options):
        return sites("rank", *GRAPH, "--method", "wu", *options).stdout

    assert ranked("--distrust", "equal", "sum", "0.5") != ranked()


def test_a_name_is_no_formula_in_csv():
    assert "\n'=1+1," in sites("rank", *GRAPH, "--format", "csv").stdout


def test_a_bad_line_is_named_and_the_rest_is_ranked(folder):
    (folder / "seeds").write_text("a.example\tbad\nb.example\tmaybe\n")
    result = sites("rank", *GRAPH)
    assert result.exit_code == 1
    assert "seeds, line 2" in result.stderr
    assert "b.example" in result.stdout


@pytest.mark.parametrize(
    ("name", "content", "code", "message"),
    [
        ("seeds", "", 1, "needs at least one bad seed"),
        ("edges", "", 1, "the graph is empty"),
        ("seeds", "far.example\tbad", 0, "not in the graph, and so affect no other site: far."),
    ],
)
def test_missing_things_get_clear_answers(folder, name, content, code, message):
    (folder / name).write_text(content)
    result = sites("rank", *GRAPH)
    assert result.exit_code == code
    assert message in result.stderr


def test_explain_shows_the_path_and_the_ring():
    text = sites("explain", "https://www.b.example/page", *GRAPH).stdout
    assert "b.example links to a.example, which is on the block list" in text
    assert "Support ring: 3 sites and 3 links" in sites("explain", "a.example", *GRAPH).stdout
    found = json.loads(sites("explain", "a.example", *GRAPH, "--format", "json").stdout)
    assert ["b.example", "a.example"] in found["ring"]["links"]
    assert "z.example is not in the graph" in sites("explain", "z.example", *GRAPH).stderr


@pytest.mark.parametrize(
    ("kind", "lines"),
    [
        ("blocklist", ["a.example", "b.example", "github.com/c"]),
        ("disavow", ["domain:a.example", "domain:b.example", "https://github.com/c"]),
    ],
)
def test_an_export_can_be_read_back_as_a_block_list(folder, kind, lines):
    text = sites("export", *GRAPH, "--format", kind).stdout
    assert [line for line in text.splitlines() if not line.startswith("#")] == lines
    (folder / "block").write_text(text)
    again = sites("export", "--edges", "edges", "--block", "block", "--min-distrust", "1")
    assert again.stdout.split() == ["a.example", "b.example", "github.com/c"]


def test_threads_give_seeds_and_edges_but_comment_links_do_not_count(folder):
    link = '<a href="https://pills.example/">pills</a>'
    thread = {
        "post": {"id": "p", "url": "https://blog.example/p"},
        "comments": [{"id": "c", "content": f"{link} https://google.com/", "label": "spam"}],
        "pages": [
            {"url": "https://sister.example/", "content": f"<p>{link}</p>"},
            {"url": "https://spammed.example/", "content": f'<div id="comments">{link}</div>'},
            {"url": "https://blog.example/", "content": f"<p>{link}</p>"},
        ],
    }
    (folder / "threads.jsonl").write_text(json.dumps(thread))
    exported = sites("export", "--threads", "threads.jsonl").stdout
    assert exported.split() == ["pills.example", "sister.example"]

import json

from tests.formats.samples import THREADS, WXR, read, response, wordpress_page


def test_the_output_is_a_thread_file_of_the_same_threads(tmp_path, run):
    result = run("convert", stdin=WXR)
    assert (result.returncode, result.stderr) == (0, "")
    assert read(tmp_path, result.stdout).threads == read(tmp_path, WXR).threads


def test_bad_records_are_counted_and_the_rest_is_written(tmp_path, run):
    result = run("convert", tmp_path / "absent", "-", stdin="{\n" + THREADS)
    assert (result.returncode, len(result.stdout.splitlines())) == (1, 2)
    assert "standard input, line 1: not valid JSON" in result.stderr
    assert result.stderr.endswith("2 records could not be read.\n")


def test_reading_options(tmp_path, run):
    (tmp_path / "t.csv").write_bytes("Отзыв;Когда\nДа;01/02/2024\n".encode("cp1251"))
    columns = ["--column", "content=Отзыв", "--column", "date=Когда"]
    result = run("convert", tmp_path / "t.csv", *columns, "--encoding=cp1251", "--date-order=dmy")
    assert json.loads(result.stdout) == {
        "post": {"id": "t"},
        "comments": [{"id": "1", "content": "Да", "date": "2024-02-01T00:00:00Z"}],
    }


def test_wrong_options_are_wrong_usage(run):
    assert run("convert", "--column", "colour=x").returncode == 2
    assert run("convert", "--encoding", "zlib").returncode == 2


def test_control_characters_never_reach_the_terminal(run):
    line = json.dumps({"post": {"id": "\x1b[2J\x9b\u202e"}})
    output = run("convert", stdin=line).stdout
    assert output.strip().isprintable()
    assert json.loads(output)["post"] == json.loads(line)["post"]


def test_a_piped_crawl_leaves_no_temporary_files(tmp_path, run, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    crawl = response("https://crumb.example/", wordpress_page("https://zoe.example/"))
    result = run("convert", stdin=(crawl + response("https://zoe.example/", "<p>Hi</p>")).decode())
    assert json.loads(result.stdout)["pages"][0]["content"] == "<p>Hi</p>"
    assert not list(tmp_path.iterdir())

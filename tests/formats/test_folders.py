import io
import shutil
import tarfile
import zipfile

import pytest

from tests.formats.samples import TABLE, THREADS, read, read_path, wordpress_page

JEKYLL = {
    "_config.yml": "url: https://crumb.example\n",
    "_layouts/post.html": '<div id="comment-1"><cite>{{ name }}</cite><p>{{ message }}</p></div>',
    "_data/navigation.yml": "- name: About\n  text: About\n",
    "_posts/2024-03-01-rye-bread.md": "---\ntitle: Rye bread\n---\nRye needs a *sour* dough.\n",
    "_data/comments/rye-bread/comment-1.yml": (
        "_id: a1\nname: Zoë\nurl: 'https://zoe.example/'\nmessage: |\n  Très bon.\n  Merci.\n"
        "date: 1711359000\n"
    ),
    "_data/comments/rye-bread/comment-2.json": '{"name": "No", "message": "Loans", "spam": true}',
}
HUGO = {
    "content/posts/rye/index.md": '+++\ntitle = "Rye bread"\n+++\nRye needs a *sour* dough.',
    "content/posts/rye/comments/first.md": "---\nname: Zoë\n---\nTrès bon.",
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


def test_a_jekyll_site(tmp_path):
    outcome = read_path(write(tmp_path, JEKYLL))
    (thread,) = outcome.threads
    assert thread.post.model_dump() == {
        "id": "rye-bread",
        "url": "https://crumb.example/rye-bread",
        "title": "Rye bread",
        "content": "Rye needs a *sour* dough.",
    }
    first, second = thread.comments
    assert (first.id, first.content, first.date) == (
        "a1",
        "Très bon.\nMerci.",
        "2024-03-25T09:30:00Z",
    )
    assert (second.id, second.author, second.label) == ("comment-2", "No", "spam")
    assert outcome.warnings == outcome.errors == []


def test_a_lone_comment_file_is_read_and_its_folder_is_asked_for(tmp_path):
    outcome = read_path(write(tmp_path, JEKYLL) / "_data/comments/rye-bread/comment-1.yml")
    assert (outcome.ids, outcome.threads[0].post.id, outcome.errors) == (["a1"], "rye-bread", [])
    assert "give the folder that holds both posts and comments" in outcome.warnings[0]


def test_another_format_is_read_even_under_a_yaml_name(tmp_path):
    outcome = read_path(write(tmp_path, {"threads.yml": THREADS}) / "threads.yml")
    assert outcome.threads == read(tmp_path, THREADS).threads != []


def test_a_hugo_bundle(tmp_path):
    (thread,) = read_path(write(tmp_path, HUGO)).threads
    assert (thread.post.title, thread.comments[0].content) == ("Rye bread", "Très bon.")


def test_comments_without_their_posts_come_with_a_warning(tmp_path):
    outcome = read_path(write(tmp_path, JEKYLL) / "_data" / "comments")
    assert outcome.ids == ["a1", "comment-2"]
    assert "found no post for 1 of 1" in outcome.warnings[0]


@pytest.mark.parametrize(
    "text", ["name: [unclosed", "a: " + "[" * 100_000, "name: A\ndate: 1"], ids=range(3)
)
def test_a_broken_comment_file_costs_only_itself(tmp_path, text):
    outcome = read_path(write(tmp_path, JEKYLL | {"_data/comments/rye-bread/bad.yml": text}))
    assert outcome.ids == ["a1", "comment-2"]
    assert ["bad.yml" in error for error in outcome.errors] == [True]


def test_yaml_tags_and_aliases_are_inert(tmp_path):
    text = "name: &a Ann\nurl: *a\nmessage: !!python/name:os.getcwd hello"
    (comment,) = read_path(write(tmp_path, {"comments/rye/1.yml": text})).comments
    assert (comment.content, comment.author_url) == ("hello", None)


def test_a_folder_is_read_in_name_order_past_other_files(tmp_path):
    page = wordpress_page("https://zoe.example/")
    files = {"b/t.txt": THREADS, "a.html": page, "a_files/frame.html": page, "notes": "Hello"}
    outcome = read_path(write(tmp_path, files | {".git/c": TABLE}))
    assert [each.post.id for each in outcome.threads] == [
        "https://crumb.example/rye",
        "rye",
        "spelt",
    ]
    assert "passed over" in outcome.warnings[0]
    assert not outcome.errors


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_an_archive_reads_as_its_folder(tmp_path, kind):
    site = write(tmp_path / "site", JEKYLL | {"old.csv": TABLE})
    outcome = read_path(shutil.make_archive(tmp_path / "packed", kind, site))
    assert outcome == read_path(site)
    assert len(outcome.threads) == 3


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_truncated_zip_gives_what_it_has(tmp_path, method):
    data = zipped({"a": THREADS, "b": THREADS, "c": TABLE}, method)
    outcome = read(tmp_path, data[: data.rindex(b"PK\x03\x04") + 10])
    assert (len(outcome.threads), len(outcome.errors)) == (4, 1)


def test_a_truncated_tar_gives_what_it_has(tmp_path):
    write(tmp_path, {"a": THREADS, "b": THREADS * 20})
    with tarfile.open(tmp_path / "packed", "w", format=tarfile.GNU_FORMAT) as archive:
        archive.add(tmp_path / "a", "a")
        archive.add(tmp_path / "b", "b")
    outcome = read(tmp_path, (tmp_path / "packed").read_bytes()[:2000])
    assert outcome.ids[:2] == ["1", "2"]
    assert outcome.errors


def test_names_in_an_archive_never_reach_the_disk(tmp_path):
    assert read(tmp_path, zipped({f"../../..{tmp_path}/escaped": THREADS})).ids == ["1", "2"]
    assert not (tmp_path / "escaped").exists()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (lambda: {"xl/workbook.xml": "<workbook/>"}, "save it as CSV"),
        (lambda: {"inner.zip": zipped({"a": THREADS})}, "inside an archive"),
        (lambda: {str(number): bytes(8 << 20) for number in range(4)}, "500 times"),
    ],
)
def test_archives_that_are_refused(tmp_path, files, message):
    (error,) = read(tmp_path, zipped(files())).errors
    assert message in error

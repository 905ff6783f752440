from click.testing import CliRunner

from offtopic.cli.main import offtopic
from tests.blog import ADVERT, comment, thread


def test_sites_come_from_the_database(tmp_path):
    def invoke(*arguments):
        db = f"sqlite:///{tmp_path}/blog.db"
        return CliRunner().invoke(offtopic, [*arguments, "--db", db], catch_exceptions=False)

    file, edges = tmp_path / "blog.jsonl", tmp_path / "edges"
    file.write_text(thread(comment(ADVERT, label="spam")).model_dump_json())
    edges.write_text("www.shop.sister.example\tpills.example\n")
    assert "no such database" in invoke("sites", "rank").stderr
    invoke("import", str(file))
    assert invoke("sites", "export").stdout == "pills.example\n"
    assert "Distrust 0.95" in invoke("sites", "explain", "pills.example").stdout
    assert " sister.example" in invoke("sites", "rank", "--edges", str(edges)).stdout
    assert "there is no blog other" in invoke("sites", "rank", "--blog", "other").stderr

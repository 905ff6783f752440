import configparser
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def build(root, target):
    subprocess.run([sys.executable, root / "plugin/wordpress/build.py", target], check=True)
    return target


def test_another_checkout_gives_the_same_bytes(tmp_path):
    shutil.copytree(ROOT / "plugin/wordpress", tmp_path / "plugin/wordpress")
    shutil.copy(ROOT / "LICENSE", tmp_path)
    main = tmp_path / "plugin/wordpress/offtopic/offtopic.php"
    main.write_bytes(main.read_bytes().replace(b"\n", b"\r\n"))
    main.chmod(0o700)
    os.utime(main, (1e9, 1e9))
    main.with_suffix(".php~").write_text("an editor's backup")

    ours, theirs = build(ROOT, tmp_path / "a.zip"), build(tmp_path, tmp_path / "b.zip")
    assert ours.read_bytes() == theirs.read_bytes()


def test_the_plugin_has_the_version_of_the_package(tmp_path):
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    with zipfile.ZipFile(build(ROOT, tmp_path / "plugin.zip")) as archive:
        header = archive.read("offtopic/offtopic.php").decode().split()
    assert header[header.index("Version:") + 1] == setup["metadata"]["version"]

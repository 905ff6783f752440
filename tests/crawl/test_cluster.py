import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tests.crawl.blogs import OFFTOPIC, farm_crawl

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers, each a process that nothing restarts."""
    with ExitStack() as stack:

        def start(role, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        found = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port=0", f"--scheduler-file={found}")
        options = "--no-nanny", "--nthreads=1", f"--local-directory={tmp_path / 'dask'}"
        workers = [start("worker", f"--scheduler-file={found}", *options) for _ in range(2)]
        client = stack.enter_context(distributed.Client(scheduler_file=str(found), timeout=120))
        client.wait_for_workers(2, timeout=120)
        address = json.loads(found.read_text())["address"]
        yield SimpleNamespace(address=address, client=client, workers=workers, scheduler=scheduler)


def test_a_cluster_that_loses_a_worker_gives_the_result_of_one_process(
    run, cluster, sample, tmp_path
):
    files = [*farm_crawl(tmp_path, blogs=120), sample]

    def results(name):
        names = {"output": "verdicts.jsonl", "links": "links.csv", "report": "report.html"}
        return [f"--{option}={tmp_path / name}-{file}" for option, file in names.items()]

    assert run("score", *files, "--jobs=1", *results("alone")).returncode == 0
    work = tmp_path / "work"
    arguments = ["--scheduler", cluster.address, "--work", work, "--batch-size=2"]
    with subprocess.Popen([*OFFTOPIC, "score", *files, *arguments, *results("shared")]) as process:
        # By then the victim has done work that later stages need, and has more in hand.
        while not (any(work.glob("observed-*")) and all(cluster.client.processing().values())):
            assert process.poll() is None, "the run ended too early"
            time.sleep(0.005)
        cluster.workers[0].kill()
        assert process.wait(300) == 0
    assert len(cluster.client.nthreads()) == 1
    for file in ("verdicts.jsonl", "links.csv", "report.html"):
        assert (tmp_path / f"shared-{file}").read_text() == (tmp_path / f"alone-{file}").read_text()
    assert (tmp_path / "shared-verdicts.jsonl").read_text().count("\n") > 600

    paper = ["score", sample, "--method=divergence", "--format=csv"]
    assert run(*paper, "--scheduler", cluster.address).stdout == run(*paper).stdout != ""


def test_an_absent_scheduler_is_named(run, sample):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = run("score", sample, "--scheduler", address)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith(f"Error: no scheduler answers at {address}")

"""What a run is asked to do, and the running of its tasks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import cast

from offtopic.crawl.executors import Answer, Executor, Task
from offtopic.crawl.work import WorkFolder
from offtopic.settings import Settings

BATCH_BYTES = 1 << 20

OnProgress = Callable[[str, int, int | None], None]
"""Told the stage, how many of its tasks are done, and how many it has if that is known."""


@dataclass(frozen=True, slots=True)
class Job:
    """All that a task needs to know of the run. It is sent with each, so it stays small."""

    work: WorkFolder
    settings: Settings
    model_folder: Path | None = None
    batch_bytes: int = BATCH_BYTES


@dataclass(frozen=True, slots=True)
class Workers:
    job: Job
    executor: Executor
    on_progress: OnProgress = lambda stage, done, total: None

    def run(
        self, stage: str, tasks: Iterable[Task[Answer]], total: int | None = None, variant: str = ""
    ) -> Iterator[Answer]:
        """The answers in order. A stage's name and `variant` say what its tasks do, so that in a
        durable folder their answers can stand in for them."""
        work, prefix = self.job.work, "-".join([*stage.lower().split(), *variant.split()])
        if work.is_durable:
            tasks = (
                partial(_once, work, f"{prefix}-{number}.done", task)
                for number, task in enumerate(tasks)
            )
        self.on_progress(stage, 0, total)
        for done, answer in enumerate(self.executor.run(tasks), 1):
            self.on_progress(stage, done, total)
            yield answer


def _once(work: WorkFolder, name: str, task: Task[Answer]) -> Answer:
    if work.has(name):
        return cast(Answer, work.load(name))
    answer = task()
    work.write(name, [answer])
    return answer

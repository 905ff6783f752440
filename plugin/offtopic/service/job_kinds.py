"""Every kind of job. `store.jobs.enqueue` names one by its key."""

from collections.abc import Callable
from dataclasses import dataclass

from offtopic.service.callbacks import callback_job
from offtopic.service.context import Service
from offtopic.service.distrust import distrust_job
from offtopic.service.permalinks import post_job
from offtopic.service.retention import retention_job
from offtopic.service.revising import pages_job, rescore_job, revise_job
from offtopic.service.uploads import upload_job
from offtopic.store.blogs import Blog
from offtopic.store.jobs import Job


@dataclass(frozen=True, slots=True)
class JobKind:
    """`run` must be safe to repeat. It raises to be tried again later.

    threads: how many run at once in one worker. Each kind has its own, so none starves another.
    every: seconds between the runs that each blog gets unasked.
    """

    run: Callable[[Service, Blog, Job], None]
    threads: int = 1
    attempts: int = 8
    every: float | None = None


JOB_KINDS = {
    "pages": JobKind(pages_job, threads=8),
    "post": JobKind(post_job, threads=2),
    "distrust": JobKind(distrust_job),
    "revise": JobKind(revise_job),
    "callback": JobKind(callback_job, threads=4, attempts=30),
    "rescore": JobKind(rescore_job),
    "upload": JobKind(upload_job, attempts=3),
    "retention": JobKind(retention_job, every=3600),
}

import numpy as np
import pytest

from offtopic.engine.evidence import observe
from offtopic.engine.history import judge_again, judge_in_turn
from offtopic.engine.live import examine, judge, taught
from offtopic.engine.memory import NOTHING
from offtopic.engine.model import load_model
from offtopic.formats import read_threads
from offtopic.settings import Settings


def test_a_batch_is_judged_as_its_comments_are_one_by_one(sample):
    settings, model, threads = Settings(), load_model(), list(read_threads([str(sample)], print))
    pairs = [(thread, comment) for thread in threads for comment in thread.comments]
    turns = np.random.default_rng(0).permutation(len(pairs))
    memory, expected = NOTHING, {}
    for row in np.argsort(turns):
        thread, comment = pairs[row]
        evidence = examine(thread.post, comment, thread.pages, settings, model)
        one = expected[row] = judge(evidence, settings, model, memory, {})
        memory += one.traffic + taught(one.lesson, comment.label)

    labels = [comment.label for _, comment in pairs]
    evidence = observe(threads, settings, model.text)
    batch = judge_in_turn(evidence, settings, model, NOTHING, {}, turns, labels)
    recalled = [judgement.recalled for judgement in batch]
    again = judge_again(observe(threads, settings, model.text), settings, model, recalled, {})
    for row, one in expected.items():
        for got in (batch[row], again[row]):
            assert got.verdict.score == pytest.approx(one.verdict.score, abs=1e-4)
            assert got.signals == pytest.approx(one.signals, abs=1e-3)
            for name in ("traffic", "lesson", "recalled"):
                assert getattr(got, name).to_bytes() == getattr(one, name).to_bytes()

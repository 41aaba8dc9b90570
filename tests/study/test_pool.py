import os

from reactor.study.pool import Pool
from reactor.study.trial import Job, Task, to_the_end

NETWORK = {"duration": 0.1, "node": [{"id": "a", "position": [0, 0]}]}


class Fatal:
    """Ends the process that unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def test_a_run_that_kills_its_worker_fails_alone():
    tasks = [Task("", 1, {}, {"fatal": Fatal()}), Task("", 2, {}, {})]
    with Pool(1) as pool:
        finished = list(pool.run(Job(NETWORK, to_the_end), iter(tasks)))
    failures = {task.seed: outcome.failure for task, outcome in finished}
    assert failures == {1: "its worker died twice, with exit status 9", 2: None}

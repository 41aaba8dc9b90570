"""Has hypothesis look for a failing example, and shrinks the first that it finds."""

from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import Generic

import attrs
import hypothesis
import trio
from hypothesis.strategies import SearchStrategy, one_of

from reactor.actors.links import Variant
from reactor.fuzz.cases import Case
from reactor.fuzz.failure import Failure
from reactor.fuzz.properties import check_links
from reactor.fuzz.pruning import Example, pruned, smaller_problems
from reactor.fuzz.radio import check_radio
from reactor.fuzz.radio_strategies import radio_scenarios
from reactor.fuzz.strategies import fault_schedules, link_cases
from reactor.scenario.model import Scenario

# Hypothesis remembers every example of a run, so a long search is many short ones.
_BATCH = 1_000
# Shrinking is limited by attempts and not by time, so that a seed fixes its result.
_LINK_SHRINKS = 1_500
_RADIO_SHRINKS = 10
_AFRESH_EXAMPLES = 150


class _Stop(BaseException):
    """Leaves hypothesis, which would take an `Exception` for a failing example."""


@attrs.define
class Search(Generic[Example]):
    """`examples` and `faults` count the search itself, and nothing that was run to shrink."""

    _strategy: SearchStrategy[Example]
    _check: Callable[[Example, Counter[str]], Awaitable[object]]
    _shrinks_left: int
    _afresh: Callable[[Example], list[SearchStrategy[Example]]] = lambda _: []
    examples: int = 0
    faults: Counter[str] = attrs.Factory(Counter)
    failure: Failure | None = None
    _smallest: Example | None = None

    def run(self, examples: int, seed: int, should_stop: Callable[[], bool] = bool) -> None:
        """`should_stop` is asked before each example. The smallest failure so far is kept."""
        with suppress(_Stop):
            batch = 0
            while self.examples < examples and self.failure is None:
                size = min(_BATCH, examples - self.examples)
                self._run_batch(self._strategy, size, (seed, batch), should_stop)
                batch += 1
        self._prune(should_stop)
        while self._start_smaller(seed, should_stop):
            self._prune(should_stop)

    def _start_smaller(self, seed: int, should_stop: Callable[[], bool]) -> bool:
        """These faults may need every actor that is left, where other faults would need fewer."""
        before = self._smallest
        if before is not None and (strategies := self._afresh(before)):
            self._shrinks_left = 2 * _AFRESH_EXAMPLES
            with suppress(_Stop):
                self._run_batch(one_of(strategies), _AFRESH_EXAMPLES, (seed, -1), should_stop)
        return self._smallest is not before

    def _prune(self, should_stop: Callable[[], bool]) -> None:
        """After a success, go on from the same place in the list, and come round to the rest."""
        place = 0
        while self._smallest is not None:
            candidates = list(enumerate(pruned(self._smallest)))
            for number, candidate in candidates[place:] + candidates[:place]:
                if should_stop():
                    return
                if self._fails(candidate):
                    place = number
                    break
            else:
                return

    def _run_batch(
        self,
        strategy: SearchStrategy[Example],
        size: int,
        seed: tuple[int, int],
        should_stop: Callable[[], bool],
    ) -> None:
        @hypothesis.seed(repr(seed))
        @hypothesis.settings(
            hypothesis.settings.get_profile("default"),
            max_examples=size,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
            report_multiple_bugs=False,
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(strategy)
        def holds(example: Example) -> None:
            self._shrinks_left -= self.failure is not None
            if should_stop() or self._shrinks_left < 0:
                raise _Stop
            if self._fails(example):
                raise AssertionError

        try:
            holds()
        except (AssertionError, hypothesis.errors.Flaky):
            # A variant that draws random numbers may not fail twice. It has still failed once.
            if self.failure is None:
                raise

    def _fails(self, example: Example) -> bool:
        """While shrinking, only the property that broke first counts."""
        self.examples += self.failure is None
        try:
            trio.run(self._check, example, Counter() if self.failure else self.faults)
        except Failure as failure:
            if self.failure is None or failure.rule == self.failure.rule:
                self.failure, self._smallest = failure, example
                return True
        return False


def link_search(variant: Variant, without: Sequence[str] = ()) -> Search[Case]:
    cases = link_cases()
    if without:
        cases = cases.map(lambda case: attrs.evolve(case, without=tuple(without)))
    return Search(
        cases,
        lambda case, faults: check_links(case, variant, faults),
        _LINK_SHRINKS,
        lambda case: [fault_schedules(problem) for problem in smaller_problems(case)],
    )


def radio_search() -> Search[Scenario]:
    return Search(radio_scenarios(), check_radio, _RADIO_SHRINKS)

"""One call of the solver, in rounds: guaranteed bids, then the ones that pay, then the unpriced."""

import time
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from bannerd.solver.area_bound import area_bound
from bannerd.solver.arrays import Flags, Ints
from bannerd.solver.budget import Budget
from bannerd.solver.instance import Instance
from bannerd.solver.methods import PAPER_METHODS, apply_algorithm, place_greedily, place_most
from bannerd.solver.objective import Objective
from bannerd.solver.problem import EMPTY, Problem, Schedule, encode, encode_schedule, name_schedule
from bannerd.solver.reasons import explain_losses
from bannerd.solver.result import Progress, Result
from bannerd.solver.run import Run
from bannerd.solver.settings import Algorithm
from bannerd.solver.validator import check_schedule

Slots = Sequence[Sequence[str]]

_GUARANTEED_SHARE, _UNPRICED_SHARE = 0.5, 0.1
# What it takes to name, check and explain a result, which is kept back from the search.
_SECONDS_PER_BID, _SECONDS_PER_PAIR, _SECONDS_PER_PLACEMENT = 6e-6, 1e-7, 4e-7


class Contest:
    def __init__(self, instance: Instance, fixed: Slots, budget: Budget, started: float) -> None:
        self.instance, self.budget, self.started = instance, budget, started
        self.index = {bid.name: number for number, bid in enumerate(instance.bids)}
        self.whole = encode(instance, self.index)
        self.guaranteed = np.array([bid.kind == "guaranteed" for bid in instance.bids], np.bool_)
        self.fixed = encode_schedule(fixed, self.index)
        self.fixed_value = int(self.whole.worth[self.whole.winners(self.fixed)].sum())
        free = self.whole.after(self.fixed)
        self.competing = np.zeros(free.bids, np.bool_)
        self.competing[free.fitting(~free.winners(self.fixed))] = True

        # The main round is among the bids that count towards the objective.
        self.bids = np.flatnonzero(self.competing & (self.guaranteed | (free.worth > 0)))
        self.by_value = free.only(self.bids)
        self.objective = Objective(self.by_value.worth, self.guaranteed[self.bids])
        self.main = Run(self.by_value._replace(worth=self.objective.worth), budget)
        self.ceiling = (
            area_bound(self.by_value) if self.guaranteed.any() else self.main.bound * self.objective.unit
        )
        budget.deadline -= self._finishing_seconds()

    def report_to(self, on_progress: Callable[[Progress], None]) -> None:
        last = None

        def report() -> None:
            nonlocal last
            standing = self._value(self.main.best), self._bound()
            if standing != last:
                last = value, bound = standing
                seconds = time.monotonic() - self.started
                on_progress(Progress(seconds=seconds, value=value, bound=max(value, bound)))

        self.main.on_poll = report

    def hold(self, algorithm: Algorithm, start: Slots) -> Result:
        if algorithm == "auto":
            self.main.offer(encode_schedule(start, self.index).narrowed(self.bids))
        unpriced = self.competing.copy()
        unpriced[self.bids] = False
        self._main_round(algorithm, 1 - _UNPRICED_SHARE * unpriced.any())
        schedule = self.fixed.plus(self.main.best.widened(self.bids))
        if unpriced.any():
            by_area = self.whole._replace(worth=self.whole.area)
            run, bids = self._round(by_area, schedule, unpriced)
            limit = _UNPRICED_SHARE * (self.budget.deadline - self.started)
            share = min(1, limit / max(self.budget.seconds_left, 1e-9)) if len(self.bids) else 1
            apply_algorithm(algorithm, run, share)
            schedule = schedule.plus(run.best.widened(bids))
        self.main.on_poll()
        return self._result(algorithm, schedule)

    def _main_round(self, algorithm: Algorithm, share: float) -> None:
        main, guaranteed = self.main, self.guaranteed[self.bids]
        if not guaranteed.any():
            apply_algorithm(algorithm, main, share)
            return
        first, bids = self._round(main.problem, EMPTY, guaranteed)
        first.race([place_most], _GUARANTEED_SHARE)
        placed = first.best.widened(bids)
        rest, bids = self._round(main.problem, placed, ~guaranteed)

        def pass_on() -> None:
            if first.worth + rest.worth > main.worth:
                main.offer(placed.plus(rest.best.widened(bids)))
            main.on_poll()

        rest.on_poll = pass_on
        # The paper's methods work around the guaranteed bids. The others may move them.
        if algorithm in PAPER_METHODS:
            apply_algorithm(algorithm, rest, share)
            pass_on()
            main.generations = rest.generations
        else:
            rest.race([place_greedily], share)
            pass_on()
            apply_algorithm(algorithm, main, share)

    def _round(self, problem: Problem, placed: Schedule, wanted: Flags) -> tuple[Run, Ints]:
        """A run in which some bids compete for the space that a schedule leaves, and those bids."""
        left = problem.after(placed)
        bids = left.fitting(wanted)
        return Run(left.only(bids), self.budget), bids

    def _finishing_seconds(self) -> float:
        problem = self.main.problem
        copies = int(problem.frequency.sum())
        placements = copies * min(1, int(problem.room.sum()) / max(1, int(problem.area.sum())))
        return (
            _SECONDS_PER_BID * self.whole.bids
            + _SECONDS_PER_PAIR * len(self.instance.rivals)
            + _SECONDS_PER_PLACEMENT * (placements + len(self.fixed.bid) + 4 * problem.slots)
        )

    def _amount(self, value: int) -> Decimal:
        """A value of the main round, with the fixed bids', in the instance's unit."""
        return Decimal(self.fixed_value + value).scaleb(-2 if self.instance.priced else 0)

    def _value(self, schedule: Schedule) -> Decimal:
        return self._amount(int(self.by_value.worth[self.by_value.winners(schedule)].sum()))

    def _bound(self) -> Decimal:
        return self._amount(min(self.ceiling, self.objective.value_bound(self.main.bound, self.main.worth)))

    def _result(self, algorithm: Algorithm, schedule: Schedule) -> Result:
        main, slots = self.main, name_schedule(self.instance, schedule)
        value, bound = check_schedule(self.instance, slots), self._bound()
        won = self.whole.winners(schedule)
        rejected = explain_losses(self.instance, self.whole.after(schedule), won, self.competing)
        return Result.model_construct(
            algorithm=algorithm,
            value=value,
            bound=bound,
            optimal=value == bound and self.objective.guarantees_settled(main.bound, main.worth),
            slots=slots,
            rejected=rejected,
            short=[self.instance.bids[bid].name for bid in np.flatnonzero(self.guaranteed & ~won)],
            ga_lsmf_value=None if main.ga_lsmf_best is None else self._value(main.ga_lsmf_best),
            generations=main.generations,
            seconds=time.monotonic() - self.started,
        )

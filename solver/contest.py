"""One call of the solver, in rounds: guaranteed bids, then the ones that pay, then the unpriced."""

from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from bannerd.solver.core.area_bound import area_bound
from bannerd.solver.core.arrays import Flags
from bannerd.solver.core.budget import MAX_FINISHING_SHARE, SECONDS_PER_PLACEMENT, Budget
from bannerd.solver.core.objective import Objective
from bannerd.solver.core.problem import Schedule, encode, encode_schedule, name_schedule
from bannerd.solver.core.reasons import explain_losses
from bannerd.solver.core.run import Run
from bannerd.solver.methods import Start, apply_algorithm, open_round
from bannerd.solver.model.instance import Instance
from bannerd.solver.model.result import Progress, Rejection, Result
from bannerd.solver.model.settings import Algorithm
from bannerd.solver.model.validator import check_schedule

Slots = Sequence[Sequence[str]]

_UNPRICED_SHARE = 0.1
# What it takes to name, check and explain a result, which is kept back from the search.
_SECONDS_PER_BID, _SECONDS_PER_PAIR, _SECONDS_PER_WORD = 6e-6, 1e-7, 1e-8
_MAX_SLOWNESS = 3


class Contest:
    def __init__(self, instance: Instance, fixed: Slots, budget: Budget) -> None:
        self.instance, self.budget = instance, budget
        self.index = {bid.name: number for number, bid in enumerate(instance.bids)}
        self.whole = encode(instance, self.index)
        self.guaranteed = np.array([bid.kind == "guaranteed" for bid in instance.bids], np.bool_)
        self.fixed = encode_schedule(fixed, self.index)
        self.fixed_value = self.whole.worth_of(self.fixed)
        free = self.whole.after(self.fixed)
        self.competing = np.zeros(free.bids, np.bool_)
        self.competing[free.fitting(~free.winners(self.fixed))] = True

        # The main round is among the bids that count towards the objective.
        self.bids = np.flatnonzero(self.competing & (self.guaranteed | (free.worth > 0)))
        self.by_value = free.only(self.bids)
        self.objective = Objective(self.by_value.worth, self.guaranteed[self.bids])
        self.main = Run(
            self.by_value._replace(worth=self.objective.worth), budget, premium=self.objective.premium
        )
        if self.guaranteed.any():
            self.main.ceiling = area_bound(
                self.by_value._replace(worth=self.objective.worth % self.main.premium)
            )
        budget.deadline -= min(self._finishing_seconds(), MAX_FINISHING_SHARE * budget.seconds_left)

    def report_to(self, on_progress: Callable[[Progress], None]) -> None:
        last = None

        def report() -> None:
            nonlocal last
            standing = self._value(self.main.best), self._bound()
            if standing != last:
                last = value, bound = standing
                on_progress(Progress(seconds=self.budget.seconds_spent, value=value, bound=max(value, bound)))

        self.main.on_poll = report

    def hold(self, algorithm: Algorithm, start: Slots) -> Result:
        if algorithm == "auto":
            self.main.offer(encode_schedule(start, self.index).narrowed(self.bids))
        unpriced = self.competing.copy()
        unpriced[self.bids] = False
        share = 1 - _UNPRICED_SHARE * unpriced.any()
        heuristic = apply_algorithm(algorithm, self.main, share)
        schedule = self.fixed.plus(self.main.best.widened(self.bids))
        if unpriced.any():
            schedule = schedule.plus(self._fill_leftovers(algorithm, schedule, unpriced))
        self.main.on_poll()
        return self._result(algorithm, schedule, heuristic)

    def _fill_leftovers(self, algorithm: Algorithm, placed: Schedule, unpriced: Flags) -> Schedule:
        """Unpriced bids compete by area. They earn nothing, so they get only a small share of the time."""
        budget = self.budget
        run, bids = open_round(self.whole._replace(worth=self.whole.area), placed, unpriced, budget)
        seconds = (budget.deadline - budget.started) * (_UNPRICED_SHARE if len(self.bids) else 1)
        share = min(1.0, max(0.0, seconds) / (budget.seconds_left or 1))
        apply_algorithm(algorithm, run, share)
        return run.best.widened(bids)

    def _finishing_seconds(self) -> float:
        """The estimate grows if setting up showed the machine to be slow."""
        problem, for_bids = self.main.problem, _SECONDS_PER_BID * self.whole.bids
        slowness = min(max(1, self.budget.seconds_spent / (for_bids + 1e-3)), _MAX_SLOWNESS)
        copies = min(problem.likely_placements, self.budget.placements) + len(self.fixed.bid)
        return slowness * (
            for_bids
            + _SECONDS_PER_PAIR * len(self.instance.rivals)
            + SECONDS_PER_PLACEMENT * (copies + 4 * problem.slots)
            + _SECONDS_PER_WORD * problem.barred.size
        )

    def _amount(self, value: int) -> Decimal:
        """A value of the main round, with the fixed bids', in the instance's unit."""
        return Decimal(self.fixed_value + value).scaleb(-2 if self.instance.priced else 0)

    def _value(self, schedule: Schedule) -> Decimal:
        return self._amount(self.by_value.worth_of(schedule))

    def _bound(self) -> Decimal:
        """Returns a bound for the schedules with at least as many guaranteed bids as the best."""
        main = self.main
        premiums = main.guarantees_in(main.worth) * main.premium
        return self._amount(min(main.ceiling, main.bound - premiums) * self.objective.unit)

    def _explain(self, schedule: Schedule, won: Flags) -> list[Rejection]:
        squeezed = np.zeros_like(won)
        if self.guaranteed.any():
            promised = self.guaranteed[schedule.bid]
            beside_them = self.whole.after(Schedule(schedule.bid[promised], schedule.slot[promised]))
            squeezed = beside_them.open_slots(np.arange(len(won))) < beside_them.frequency
        return explain_losses(self.instance, self.whole.after(schedule), won, self.competing, squeezed)

    def _result(self, algorithm: Algorithm, schedule: Schedule, heuristic: Start) -> Result:
        main, slots = self.main, name_schedule(self.instance, schedule)
        value, bound = check_schedule(self.instance, slots), self._bound()
        won = self.whole.winners(schedule)
        return Result.model_construct(
            algorithm=algorithm,
            value=value,
            bound=bound,
            optimal=value == bound and main.guarantees_in(main.bound) == main.guarantees_in(main.worth),
            slots=slots,
            rejected=self._explain(schedule, won),
            short=[self.instance.bids[bid].name for bid in np.flatnonzero(self.guaranteed & ~won)],
            ga_lsmf_value=self._value(heuristic.schedule) if algorithm == "auto" else None,
            generations=heuristic.generations,
            seconds=self.budget.seconds_spent,
        )

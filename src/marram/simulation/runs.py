"""Several plans, run on the same histories."""

from collections.abc import Callable, Sequence
from contextlib import closing

import numpy as np

from marram.simulation.blocks import block_size, spans
from marram.simulation.diagnostics import check_block
from marram.simulation.estimates import Estimator
from marram.simulation.layout import Layout
from marram.simulation.program import DOWNTIME, FADED, NEEDED, OWN_LABOUR, SHOWN, TOTAL, Real
from marram.simulation.totals import Paired, Totals
from marram.simulation.workers import Work, Workers

FEW = 30  # histories, below which an interval can't be trusted


class Runs:
    """Each plan's totals, and how the plans' figures vary together."""

    def __init__(self, layouts: Sequence[Layout]):
        self.layouts = layouts
        self.totals = [Totals(layout.program.pairs) for layout in layouts]
        # A column for each plan; `hours` has its downtime and then its time needed.
        self.total, self.cash, self.faded, self.hours = Paired(), Paired(), Paired(), Paired()

    @property
    def count(self) -> int:
        return self.totals[0].count

    def estimator(self, plan: int) -> Estimator:
        layout = self.layouts[plan]
        return Estimator(self.totals[plan], layout.is_random, bool(layout.forced))

    def extend(
        self,
        histories: int,
        seed: int,
        workers: Workers,
        is_enough: Callable[[], bool] = lambda: False,
        first: int = 0,
    ) -> None:
        """Run on to so many histories, asking before each block. The first plan sets their size."""
        rest = spans(first + self.count, histories - self.count, block_size(self.layouts[0]))
        work = (Work(layout.program, seed, *span) for span in rest for layout in self.layouts)
        with closing(workers.run(work)) as blocks:
            while self.count < histories and not is_enough():
                rows = []
                for layout, totals in zip(self.layouts, self.totals, strict=True):
                    block = check_block(layout, next(blocks))
                    totals.add(block)
                    rows.append(block.rows[:, : len(SHOWN)])  # each vessel's own follow
                if len(rows) > 1:
                    self._pair(np.stack(rows, axis=1))

    def _pair(self, rows: Real) -> None:
        self.total.add(rows[..., TOTAL])
        self.cash.add(rows[..., TOTAL] - rows[..., OWN_LABOUR])
        self.faded.add(rows[..., FADED])
        self.hours.add(rows[..., [DOWNTIME, NEEDED]].reshape(len(rows), -1))

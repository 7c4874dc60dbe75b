"""Signs that a life table isn't what it seems."""

import numpy as np

from marram.files.records import headings
from marram.files.records.columns import examples
from marram.files.records.content import sample
from marram.files.records.mapping import POOLED, SISTERS
from marram.files.records.prompts import ask
from marram.files.records.rows import BLANK, LifeRows, repeats
from marram.files.records.sisters import are_unlike
from marram.files.records.source import Source
from marram.files.tables.grid import cell_text
from marram.lifedata.data import Array
from marram.wording import name_key


def check_groups(source: Source, rows: LifeRows) -> None:
    """Ask whether groups are failure modes, and point out groups that are being pooled."""
    column = source.grouping()
    suspended = np.isinf(rows.upper)
    if column and not source.shared.by_mode and suspended.any() and not suspended.all():
        theirs = np.unique(rows.group[suspended])
        apart = not np.isin(rows.group[~suspended], theirs).any()
        if apart and "mode" not in source.given and (theirs == BLANK).all():
            raise ask(
                "Only the failures have a value here. If these are failure modes, every "
                "other life is a suspension for each.",
                column.place(),
                {
                    "failure modes": {"columns": {"mode": column.heading}},
                    "separate groups": {"columns": {"mode": "none"}},
                },
            )
    if source.mapping.by is None and source.shared.pooling is None:
        for field in source.candidates("item")[:1]:
            if are_unlike(map(cell_text, sample(field))):
                answers = {"fit each kind apart": {"by": SISTERS}, "pool them": {"by": POOLED}}
                cause = f"These are different kinds of machine: {examples(field)}."
                source.doubt(ask(cause, field.place(), answers))
        for mixed in source.headed(headings.GROUPS) + source.candidates("part"):
            values = len({name_key(cell_text(cell)) for cell in mixed.distinct})
            if 1 < values < len(source.sheet):
                source.warn(
                    f'The {values:,} values of "{mixed.heading}" are fitted '
                    f'together. To fit each apart, use --by "{mixed.heading}".'
                )


def check_rising(source: Source, times: Array) -> None:
    """Warn if each machine's times only rise, as its ages at failure would."""
    items = source.candidates("item")
    if len(items) != 1 or source.mapping.layout or (np.diff(times) >= 0).all():
        return
    order = np.argsort(items[0].codes, kind="stable")
    rises = np.diff(times[order], prepend=0)[repeats(items[0].codes[order])]
    if len(rises) >= 5 and (rises > 0).all():
        source.warn(
            f'The times of each "{items[0].heading}" only rise, but each is taken as a whole life. '
            "If they are the machine's ages at its failures, set layout to ages; if not, to lives."
        )

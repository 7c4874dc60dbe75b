"""The components that bring the system down, with identical ones as one."""

from marram.report.formats import one_line, share
from marram.report.run.naming import Items
from marram.results import Estimate
from marram.simulation.results import Blame, PlanFigures
from marram.wording import listed


def blame_of(plan: PlanFigures, items: Items) -> dict[str, Blame]:
    """Return the shares by label, the largest of downtime first. Only chance could rank copies."""
    item_of = {id: item for item in items.all for id in item.copies}
    found, together = {}, {id for ids in plan._copies for id in ids}
    for ids, blame in plan._copies.items():
        first, *others = dict.fromkeys(item_of[id].label for id in ids)
        like = others[0] if len(others) == 1 else f"{len(others):,} like it"
        found[f"{first} and {like}" if others else first] = blame
    for id, own in plan.components.items():
        if id not in together:
            found[item_of[id].label] = Blame(own.fci, own.deci, own.dtci)
    blamed = (pair for pair in found.items() if any(i.value > 0 for i in vars(pair[1]).values()))
    return dict(sorted(blamed, key=lambda p: (-p[1].dtci.value, -p[1].fci.value, -p[1].deci.value)))


def ranked(blame: dict[str, Blame], index: str) -> dict[str, Estimate]:
    """Return one index where it is above zero, the largest first."""
    shares = ((label, getattr(each, index)) for label, each in blame.items())
    return dict(sorted((p for p in shares if p[1].value > 0), key=lambda pair: -pair[1].value))


def downtime_shares(plan: PlanFigures) -> dict[str, float]:
    """Return each component's share, with that of identical ones parted evenly."""
    even = {id: blame.dtci.value / len(ids) for ids, blame in plan._copies.items() for id in ids}
    return {id: even.get(id, own.dtci.value) for id, own in plan.components.items()}


def culprits(plan: PlanFigures, items: Items) -> str:
    blame = blame_of(plan, items)
    downtime, failures = ranked(blame, "dtci"), ranked(blame, "fci")
    if (
        not downtime
        or len(items.all) < 2
        or any(len(i) == len(plan.components) for i in plan._copies)
    ):
        return ""
    text = f"The largest share of downtime falls to {_leading(downtime)}"
    if failures and next(iter(failures)) != next(iter(downtime)):
        text += f"; of system failures, to {_leading(failures)}"
    return text + "."


def _leading(shares: dict[str, Estimate]) -> str:
    top = list(shares.items())[:3]
    return listed(
        f"{one_line(label, 60)} ({rough_share(part)})"
        for label, part in top
        if part.value >= top[0][1].value / 4
    )


def rough_share(part: Estimate) -> str:
    """Write a share as its 95% interval, which may round to one figure."""
    ends = (share(end, digits=2) for end in (part.ci_low, part.ci_high))
    return " to ".join(dict.fromkeys(ends))

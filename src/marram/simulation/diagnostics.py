"""Explains a history that the kernel gave up on."""

from marram.errors import MarramError
from marram.simulation.kernel.arena import column
from marram.simulation.kernel.state import TOO_MANY_ORDERS
from marram.simulation.kernel.structs import Struct
from marram.simulation.layout import Layout
from marram.simulation.layout.resources import MOST_ORDERS
from marram.simulation.program import Block


class Runaway(MarramError):
    """A history had more events or orders than the engine takes on."""


def check_block(layout: Layout, block: Block) -> Block:
    """Return a block if it is whole. Otherwise refuse the study, naming the likeliest cause."""
    if not block.error:
        return block
    study, vessel, most_events = layout.study, layout.vessel, layout.history.most_events
    if block.error == TOO_MANY_ORDERS:
        used = [block.means[column(part.used, "total")] * part.stocked for part in vessel.parts]
        id = list(study.parts)[used.index(max(used))]
        raise Runaway(
            f'Over {MOST_ORDERS:,} orders of one part, probably "{id}", are open at once.',
            'Lower its "reorder_at", so that it is ordered in batches.',
            study.source.place("parts", id),
        )
    phases = zip(study.phases, vessel.phases, strict=False)  # with none, the vessel has one
    suspects: list[tuple[Struct, str, str, str, str]] = [
        *(
            (component, "failures", "components", study.components[id].copy_of or id, "failed")
            for id, component in zip(study.components, vessel.components, strict=True)
        ),
        *((task.done, "total", "tasks", id, "was done") for id, task in layout.tasks.items()),
        *((phase, "passages", "phases", id, "came") for id, phase in phases),
    ]

    def count(struct: Struct, name: str) -> float:
        structs = getattr(struct, "modes", [struct])  # a component is summed only at the end
        return sum(block.means[column(each, name)] for each in structs)

    struct, name, section, id, did = max(suspects, key=lambda suspect: count(*suspect[:2]))
    cause = f"One history has over {most_events:,} events, which is the limit."
    remedy = "Look for a life or an interval that is zero or in the wrong unit"
    if count(struct, name) * 100 < most_events:
        raise Runaway(cause, f"{remedy}, or shorten the horizon.", study.source.place())
    raise Runaway(
        f'{cause} In it, "{id}" {did} {count(struct, name):,.0f} times.',
        f"{remedy}, or a fixed life that its repair doesn't renew. Or shorten the horizon.",
        study.source.place(section, id),
    )

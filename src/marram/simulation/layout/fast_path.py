"""Which failures may take the kernel's fast path."""

from marram.model import Study
from marram.schema.key import Support
from marram.schema.settings import unsupported
from marram.simulation.kernel.arena import Scratch
from marram.simulation.kernel.draws import BATCH
from marram.simulation.kernel.state import Batch, Vessel


def mark_fast_path(vessel: Vessel, study: Study) -> None:
    """Find the failures that set off nothing but their own repair.

    The tests here know only the keys declared with `Support.FAST_PATH`. Any other turns it off.
    """
    if vessel.with_running_routines or any(unsupported(study, Support.FAST_PATH)):
        return
    watched = vessel.watch.modes if vessel.watch else []
    for component in vessel.components:
        if component.needs_follow_up or any(mode.hidden for mode in component.modes):
            continue
        for mode in component.modes:
            job = mode.repair
            if mode.onset and not mode.tracks_defect and job.modes == [mode]:
                tied = job.requests or job.kits or job.kit.requests or job.callout or job.restarts
                if not (tied or job.labour or mode in watched):
                    mode.fast_path = job.fast_path = vessel.any_fast_path = True
                    mode.lives = Batch(sampler=mode.onset, draws=Scratch(BATCH))
                    job.times = Batch(sampler=job.takes, draws=Scratch(BATCH))

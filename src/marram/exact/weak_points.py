"""Single points of failure, cut sets and importance for a simulated study, at a capped cost."""

from collections.abc import Mapping

import numpy as np

from marram.errors import MarramError
from marram.exact.diagrams.build import Effort
from marram.exact.diagrams.forest import solve
from marram.exact.importance import findings
from marram.exact.result_types import Findings
from marram.exact.studies.standby_single_points import with_standby_single_points
from marram.exact.studies.structure import Structure
from marram.model import Study

_BRIEF = Effort(nodes=1 << 21, steps=4_000_000)


def weak_points(study: Study, down: Mapping[str, float], *, most: int = 20) -> Findings:
    """Weigh the components of the system as independent with the chances `down`.

    Raises MarramError, within seconds, if the structure is too entangled.
    """
    if study.system is None:
        raise MarramError("The study has no components.")
    structure = Structure(study, study.system)
    tree, _ = structure.tree()
    chances = np.clip([down[id] for id in structure.ids], 0.0, 1.0)
    forest = solve(tree, _BRIEF)
    found = findings(tree, forest, np.array([chances, 1 - chances]), effort=_BRIEF, most=most)
    return with_standby_single_points(found, structure)

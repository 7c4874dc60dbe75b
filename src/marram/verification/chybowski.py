"""Which component of a stern tube's oil system matters most."""

from importlib.resources import files

from marram.api.run import simulate
from marram.files.study import load_study
from marram.schema.plans.changes import with_changes
from marram.verification.figure import Figure

TITLE = "Component importance in a stern tube system"
CITATION = (
    "Chybowski and Gawdzińska, *A stochastic simulation-based component importance analysis for "
    "complex technical systems*, Journal of Machine Construction and Maintenance 4/2017, 107–114."
)

_HISTORIES = 10_000
_SEAL = (
    "The published shares of outages and downtime fit only a seal that never fails. With its "
    "stated failure rate and 168 h repair, the seal causes most of the downtime."
)
_PUBLISHED = [
    ("deci", "pipes", "69.47%"),
    ("deci", "tank_3", "12.44%"),
    ("deci", "cooler", "7.24%"),
    ("deci", "seal", "2.18%"),
    ("dtci", "tank_3", "35.05%"),
    ("dtci", "pipes", "31.69%"),
    ("dtci", "cooler", "20.92%"),
    ("dtci", "seal", "under 4%"),
]


def figures() -> list[Figure]:
    """Simulate the `stern-tube` example without its plan, and with it."""
    study = load_study(str(files("marram.examples") / "stern-tube" / "study.yaml"))
    corrective = simulate(with_changes(study, {"tasks": None}), histories=_HISTORIES)
    system, shares = corrective.system, corrective.components
    # Without the plan the components are independent two-state Markov chains, and the references
    # are integrals of their exact solutions. Each tolerance is about five standard errors.
    found = [
        Figure(
            "Availability, repairs only", "", system.availability.value, 0.9457202, tolerance=5e-4
        ),
        Figure(
            "System failures in 20 years, repairs only",
            "",
            system.failures.value,
            228.1931,
            tolerance=4e-3,
        ),
        Figure(
            "FCI of pipes, repairs only (%)",
            "59.90%",
            100 * shares["pipes"].fci.value,
            59.63431,
            tolerance=3e-3,
        ),
        Figure(
            "FCI of seal, repairs only (%)",
            "21.08%",
            100 * shares["seal"].fci.value,
            21.18024,
            tolerance=7e-3,
        ),
    ]
    planned = simulate(study, histories=_HISTORIES).components
    for index, id, published in _PUBLISHED:
        what = f"{index.upper()} of {id.replace('_', ' ')}, with the plan (%)"
        found.append(Figure(what, published, 100 * getattr(planned[id], index).value, reason=_SEAL))
    return found

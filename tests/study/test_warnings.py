"""A plan that can't do what its author means gets a warning, and one that can gets none."""

import pytest

from marram.files.study import read_study

HEAD = "marram: 1\nhorizon: 1 year\ncomponents:\n  a: {mtbf: 100, repair: 1}\n"
HIDDEN = "  b: {mtbf: 100, repair: 1, hidden: true%s}\n"
LOOK = "tasks: {t: {do: %s, components: [b], every: %s}}\n"


@pytest.mark.parametrize(
    ("addition", "said"),
    [
        ("  b: {life: 100}", "components.b.life: This life is fixed"),
        ("  b: {life: {type: normal, mean: 100, sd: 100}}", "15.9% of this"),  # Φ(−1)
        ("  b: {life: {type: normal, mean: 100, sd: 40}}", None),  # Φ(−2.5) is 0.6%
        ("  b: {life: {type: uniform, low: 1, high: 5}, age: 6}", "beyond this longest life"),
        ("  b: {}", "never fails"),
        ("  b: {repair: 1}", "never fails"),
        (
            "  b: {repair: 1}\nshocks: {s: {every: {type: exponential, mean: 9}, components: [b]}}",
            None,
        ),
        ("shocks: {s: {every: 9, components: [a]}}", "clockwork"),
        ("  b: {per_start: 0.1}", "only a standby group or a test"),
        ("  b: {per_start: 0.1}\n" + LOOK % ("test", 9), None),
        ("  b: {like: a, early_repair: 1}", "never done"),
        ("  b: {like: a, runs: 0}", "can't age"),
        ("  b: {like: a, age: }", "no value"),
        ("  b: {like: a}\nsystem: a", "components.b: This component is in no structure"),
        ("  b: {like: a}\nsystem: a\nfunctions: {f: {needs: b}}", None),
        (
            "  b: {like: a}\nphases: {p: {lasts: 1, system: a}}\nfunctions: {f: {needs: b}}",
            "can't age",
        ),
        ("system: {parallel: [a, a]}", "twice"),
        (
            "  b: {like: a}\n"
            "system: {network: {links: [[in, a], [a, out], [b, a]], directed: true}}",
            "through b",
        ),
        (HIDDEN % "", "Nothing reveals"),
        (HIDDEN % "" + LOOK % ("inspect", "never"), "Nothing reveals"),
        (HIDDEN % "" + LOOK % ("inspect", 9), None),
        (HIDDEN % "" + "system: {standby: {of: [a, b]}}", "can't age"),
        (HIDDEN % ", idle_ageing: 1" + "system: {standby: {of: [a, b]}}", None),
        (HIDDEN % "" + "system: {standby: {of: [b, a]}}", "Nothing reveals"),
        (HIDDEN % "" + "system: {standby: {of: [b, a], rotate_every: 9}}", None),
        ("  b: {like: a}\n" + LOOK % ("inspect", 9), "nothing to find on b"),
        ("  b: {like: a}\n" + LOOK % ("overhaul", "8000 h"), 'no "clock"'),
        ("  b: {like: a}\n" + LOOK % ("overhaul", 8000), 'no "clock"'),
        ("  b: {like: a}\n" + LOOK % ("overhaul", "1 month"), None),
        ("  b: {like: a}\n" + LOOK % ("overhaul", "8000 h, clock: calendar"), None),
        ("  b: {like: a}\n" + LOOK % ("overhaul", "1 year, finds: 0.5"), "no effect"),
        ("parts: {p: {lead_time: 1 week}}", "always at hand"),
        ("costs: {discount: 8 per year}", "over 100%"),
        ("risk: {vessel: container, pollution: 5, total_loss_given_failure: 0.1}", "adds nothing"),
        ("phases: {p: {lasts: 1}, q: {lasts: 1}}\nvoyage: [p]", "phases.q: This phase never comes"),
        ("phases: {p: {lasts: 1}, q: {lasts: 1, every: 2 years}}", "before the horizon"),
        ("alternatives: {x: {components: {a: {repair: 60 min}}}}", "changes nothing"),
        ("alternatives: {x: {horizon: 2 years}}", "different horizons"),
        (
            HIDDEN % "" + LOOK % ("test", 9) + "alternatives: {x: {tasks: null}}",
            'components.b in "x": ',
        ),
    ],
)
def test_warning(addition, said):
    warnings = read_study(HEAD + addition).warnings
    assert [said in warning for warning in warnings] == ([True] if said else [])


def test_a_warning_about_many_components_is_one_line():
    warnings = read_study(HEAD + "".join(f"  c{n}: {{life: 5}}\n" for n in range(500))).warnings
    assert len(warnings) == 1 and warnings[0].endswith("components.c3.life and 496 more.")


AGED = """\
marram: 1
horizon: 1 year
components:
  dg: {age: %s, life: {type: weibull, shape: 3, scale: %s}, repair: 100 h}
tasks:
  major: {do: overhaul, components: [dg], every: 12000 h, clock: running%s}
"""


@pytest.mark.parametrize(
    ("age", "scale", "first", "said"),
    [
        (61_500, 25_000, ", first: 1500 h", "not the reading of its hour meter"),
        (10_500, 25_000, ", first: 1500 h", None),
        (11_000, 5_000, "", "under one in a thousand"),  # exp(−2.2³) is 2.4e-5
        (12_500, 250_000, "", "is already overdue, and is taken as done"),
        (12_500, 250_000, ", first: 0 h", None),
        (11_500, 250_000, "", None),
    ],
)
def test_an_age_that_doesnt_fit_its_overhaul(age, scale, first, said):
    warnings = read_study(AGED % (age, scale, first)).warnings
    assert [said in warning for warning in warnings] == ([True] if said else [])

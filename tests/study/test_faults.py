"""Each slip gets its line, its cause and a remedy."""

import json
import pickle
import random
from contextlib import nullcontext

import pytest

from marram.errors import MarramError
from marram.files.study import read_study

HEAD = "marram: 1\ncomponents:\n  a: {mtbf: 100, repair: 1}\n  b: {mtbf: 100, repair: 1}\n"
PHASES = "phases: {sea: {lasts: 9}, port: {lasts: 1}}\nvoyage: [sea]\n"
TASK = "tasks: {t: {do: overhaul, components: [a], %s}}"

# What is added to HEAD, with its fault on its last line; and words of the message.
SLIPS = [
    ("horizn: 5", 'Did you mean "horizon"'),
    ("horizon: -5", "negative"),
    ("horizon: .nan", "not a duration"),
    ("horizon: 0", "above zero"),
    ("horizon: [1]", "single value"),
    ("  a: {mtbf: 5}", "written twice: here and on line 3"),
    ("  c:", "has no value"),
    ("  c: 5", "must be a map"),
    ("  c: {mtfb: 5}", 'Did you mean "mtbf"'),
    ("  c: {mtbf:5}", "space after the colon"),
    ("  c: {mtbf: 8,000 h}", "thousands separator"),
    ("  c: {mtbf: 5, life: 5}", "fails in one way"),
    ("  c: {defect: 5}", 'needs "delay_time"'),
    ("  c: {per_start: 0.1, pf_interval: 5}", 'needs "life"'),
    ("  c: {mtbf: 5, modes: {m: {mtbf: 5}}}", "belongs to a mode"),
    ("  c: {mtbf: 5, idle_ageing: 1, idle_aging: 0}", "the same key"),
    ("  c: {mtbf: 5, hidden: maybe}", "neither true nor false"),
    ("  c: {mtbf: 5, count: 2.5}", "whole number"),
    ("  c: {mtbf: 5, count: 2}\n  c#2: {mtbf: 5}", "id of a copy"),
    ("  c: {like: aa}", 'Did you mean "a"'),
    ("  c: {like: c}", "loop: c, c"),
    ("  c: {like: a, modes: {failure: {repair: {crwe: x}}}}", 'Did you mean "crew"'),
    ("  c: {life: {shape: 2, scale: 5}}", 'no "type"'),
    ("  c: {life: {type: weibul, shape: 2, scale: 5}}", 'Did you mean "weibull"'),
    ("  c: {life: {type: weibull, shape: 2}}", 'lacks "scale"'),
    ("  c: {life: {type: weibull, shape: 2, mean: 5}}", "Give shape and scale"),
    ("  c: {life: {type: exponential, mean: 2, rate: 5}}", "Give mean, or rate"),
    ("  c: {life: {type: exponential, mean: 0}}", "above zero"),
    ("  c: {life: {type: lognormal, mu: 5000, sigma: 1}}", "logarithm"),
    ("  c: {life: {type: triangular, low: 1, mode: 5, high: 3}}", "out of order"),
    ("  c: {life: {type: normal, mean: -100, sd: 1}}", "hardly ever above zero"),
    ("  c: {life: {type: empirical, values: [900, 8,000]}}", "thousands separator"),
    ("  c: {life: {fit: absent.csv}}", 'no file "absent.csv"'),
    ("  c: {mtbf: 5, repair: {type: exponential, mean: 2, cost: 1}}", "under takes"),
    ("  c: {mtbf: 5, repair: {parts: {seal: 1}}}", 'no part "seal"'),
    ("  c: {mtbf: 5, repair: {parts_one_of: [{weight: 0}]}}", "Every weight is zero"),
    ("templates: {unused: {mtfb: 5}}", 'Did you mean "mtbf"'),
    ("system: {series: [a, bb]}", 'Did you mean "b"'),
    ("system: [a, b]", "how they are joined"),
    ("system: {series: []}", "empty"),
    ("system: {series: [a], parallel: [b]}", "one form"),
    ("system: {any: [a]}", "fails_if"),
    ("system: {k_of_n: {need: 3, of: [a, b]}}", "only 2 are listed"),
    ("system: {k_of_n: {of: [a, b]}}", '"need" is missing'),
    ("system: {fails_if: {at_least: {count: 3, of: [a, b]}}}", "only 2 are listed"),
    ("  c: {like: a, count: 2}\nsystem: c", "stands for 2 copies"),
    ("groups:\n  g: {series: [a, h]}\n  h: {series: [b, g]}", "loop: g, h, g"),
    ("groups: {a: b}", "both a group and a component"),
    ("system: {standby: {of: [a, {standby: {of: [b]}}]}}", "can't hold another"),
    ("system: {standby: {of: [a, {series: [a, b]}]}}", "more than one standby member"),
    ("system: {standby: {of: [a, b], need: {sea: 2}}}", 'no phase "sea"'),
    ("system: {network: {links: [[in, a], [b, out]]}}", "No path"),
    ("system: {network: {links: [[in, a], [out, a]], directed: true}}", "No path"),
    ("system: {network: {links: [[in, out]]}}", "straight"),
    ("system: {network: {links: [[in, a, out]]}}", "must be a pair"),
    (TASK % "takes: 1", "when it is due"),
    (TASK % "every: 2 years, at_most: 1 year", "longer than the 1 year"),
    (TASK % "every: never, at_most: 1 year", "longer than the 1 year"),
    (TASK % "every: 5, or_every: 9", "running hours"),
    (TASK % "every: 5, clock: age, window: 1", "calendar clock"),
    (TASK % "every: 5, modes: [failur]", 'Did you mean "failure"'),
    (TASK % "every: 5, first: {b: 1}", 'doesn\'t cover "b"'),
    (TASK % "every: 5, includes: [t]", "loop"),
    (TASK % "every: 5, keep_system_up: true", "can never start on a"),
    (TASK % "at: port", 'no phase "port"'),
    ("tasks: {t: {do: test, components: [a, a], every: 5}}", "listed twice"),
    ("crews: {c: {size: 2}}\n" + TASK % "every: 5, crew: c, people: 3", "takes 3 people"),
    (PHASES + TASK % "at: port", "never comes"),
    (PHASES + TASK % "at: sea, every: 5", "not both"),
    (PHASES + TASK % "at: sea, first: 5", 'needs "every"'),
    (PHASES + TASK % "every: 5, when: [port]", "never comes"),
    (PHASES + "parts: {p: {stock: 1, delivered_in: [port]}}", "never comes"),
    ("phases: {dock: {lasts: 5, every: 100}}", "no voyage"),
    ("phases: {sea: {lasts: 0}}", "takes no time"),
    ("parts: {p: {stock: 1, reorder_at: 1}}", 'below "stock"'),
    ("crews: {c: {retainer: 1 per day}}", 'needs "size"'),
    ("shocks: {s: {every: 0, components: [a]}}", "every 0 h"),
    ("shocks: {s: {every: 5, components: [a], mode: m}}", "isn't a mode of a"),
    ("costs: {off_hire: 30500}", "per how long"),
    ("costs: {discount: 0.08}", "per how long"),
    ("risk: {hull: 1, total_loss_given_failure: 0.1}", '"vessel" or "probabilities"'),
    ("alternatives: {x: {components: {aa: null}}}", "nothing of that name to delete"),
    ("alternatives: {x: {simulation: {seed: 2}}}", "All plans share"),
    ("alternatives: {x: {alternatives: {}}}", "can't change"),
    ("alternatives: {x: {task: {}}}", 'Did you mean "tasks"'),
    ("\tc: {mtbf: 5}", "with spaces"),
    ("name: a: b", "in quotes"),
    ("system: {series: [a, b}", "close the bracket"),
    ("name: !!python/object:os.system x", "tag"),
    ("name: *other", "marked &other"),
    ("name: \x1b[31m", "control character"),
    ('name: "\\e[31m"', "control character"),
    ("---\nname: x", "second YAML document"),
]


def faults_of(text):
    with pytest.raises(MarramError) as refusal:
        read_study(text, file="s.yaml")
    return refusal.value.faults


@pytest.mark.parametrize(("slip", "said"), SLIPS)
def test_one_slip_gives_one_fault(slip, said):
    (fault,) = faults_of(HEAD + slip + "\n")
    assert said in str(fault)
    assert (fault.place.file, fault.place.line) == ("s.yaml", 5 + slip.count("\n"))
    assert fault.cause and fault.remedy


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("a,b\n1,2\n", "isn't a study"),
        ("name: x\n", "marram: 1"),
        ("marram: 2\nnew_key: 1\n", "Upgrade"),
    ],
)
def test_what_is_not_a_format_1_study(text, said):
    (fault,) = faults_of(text)
    assert said in str(fault) and fault.place.line == 1


def test_all_faults_come_at_once_in_the_order_of_the_file():
    slips = [
        "  c: {mtbf: -1, repair: 2 m}",
        "system: {series: [a, d]}",
        "crews: {c: {size: 1}}",
        TASK % "every: 9, at_most: 5, crew: c, people: 2",
        "alternatives: {x: {horizn: 1}}",
    ]
    faults = faults_of(HEAD + "\n".join(slips))
    assert [fault.place.line for fault in faults] == [5, 5, 6, 8, 8, 9]


def test_a_fault_in_a_template_is_given_once_where_it_was_typed():
    text = "marram: 1\ntemplates:\n  t: {repair: {crew: x}}\n"
    (fault,) = faults_of(text + "components: {a: {like: t}, b: {like: a}}")
    assert (fault.place.line, fault.place.path) == (3, ("templates", "t", "repair", "crew"))


def test_a_fault_that_an_alternative_causes_elsewhere_names_it():
    (fault,) = faults_of(
        HEAD + "system: {series: [a, b]}\nalternatives: {No b: {components: {b: null}}}"
    )
    assert fault.place.line == 5 and fault.cause.startswith('In the alternative "No b"')
    assert pickle.loads(pickle.dumps(fault)) == fault


@pytest.mark.parametrize(
    ("structure", "starts"),
    [
        ("system: {parallel: [a, b]}", True),
        ("system: {standby: {of: [a, b]}}", True),
        ("system: {standby: {of: [a, b], need: 2}}", False),
        ("system: {parallel: [{series: [a, b]}, a]}", False),
        ("system: {network: {links: [[in, a], [in, b], [a, out], [b, out]]}}", True),
        ("system: {network: {links: [[in, a], [a, b], [a, out], [b, out]]}}", False),
        ("phases: {sea: {lasts: 9}, port: {lasts: 1, system: none}}", True),
        ("phases: {sea: {lasts: 9}, port: {lasts: 1, system: b}}", True),
        ("phases: {sea: {lasts: 9}, port: {lasts: 1, system: none}}\nvoyage: [sea]", False),
    ],
)
def test_keep_system_up_needs_a_phase_in_which_the_component_can_be_spared(structure, starts):
    text = f"{HEAD}{structure}\n{TASK % 'every: 5, keep_system_up: true'}"
    if starts:
        assert read_study(text).tasks["t"].keep_system_up
    else:
        assert "can never start" in faults_of(text)[0].cause


def test_single_points_of_failure_agree_with_plain_evaluation_on_random_structures():
    chance = random.Random(1)
    for _ in range(40):
        names, groups = list("abcde"), {}
        for number in range(6):
            of = chance.sample(names, chance.randint(1, 3))
            groups[f"g{number}"] = {"need": chance.randint(1, len(of)), "of": of}
            names.append(f"g{number}")
        for stopped in "abcde":
            up = {name: name != stopped for name in "abcde"}
            for name, gate in groups.items():
                up[name] = sum(up[member] for member in gate["of"]) >= gate["need"]
            task = {"do": "overhaul", "components": [stopped], "every": 9, "keep_system_up": True}
            study = {
                "marram": 1,
                "components": {name: {"mtbf": 9} for name in "abcde"},
                "groups": {name: {"k_of_n": gate} for name, gate in groups.items()},
                "system": "g5",
                "tasks": {"t": task},
            }
            with nullcontext() if up["g5"] else pytest.raises(MarramError, match="never start"):
                assert read_study(json.dumps(study)).tasks

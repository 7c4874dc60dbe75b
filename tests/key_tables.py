"""Writes the manual's tables of keys from their declarations: `python tests/key_tables.py`.

Each table stands under a comment such as `<!-- keys: crews -->`, which names an entry of TABLES.
"""

import re
from pathlib import Path

from marram.schema.kinds import Choice
from marram.schema.sections import components, distributions, intervals, jobs, structures
from marram.schema.sections.plan import entry_record
from marram.schema.sections.study import STUDY

PAGES = sorted(Path(__file__).parents[1].glob("docs/*.md"))
TABLE = re.compile(r"^(<!-- keys: (.+) -->\n)(?:\|.*\n)*", re.MULTILINE)
NEEDED = {name for needs, _ in intervals.GOALS.values() for name in needs}


def keys(record, *names, but=()):
    return record, [name for name in names or record.keys if name not in (*but, "notes")]


TABLES = {
    "study": keys(STUDY),
    "fits": keys(
        distributions.WRITTEN_OUT,
        "type",
        *distributions.FIT_KEYS,
        *distributions.PRIOR_KEYS,
        "shape",
    ),
    "components": keys(entry_record("components"), but=components.MODE_KEYS),
    "modes": keys(components.MODE),
    "jobs": keys(jobs.JOB),
    "tasks": keys(entry_record("tasks"), but=jobs.JOB_KEYS),
    "nodes": keys(structures.NODE.forms),
    "standby": keys(structures.STANDBY),
    **{
        name: keys(entry_record(name))
        for name in ("functions", "shocks", "parts", "crews", "phases")
    },
    **{name: keys(STUDY.inner(name)) for name in ("costs", "risk", "simulation")},
    "fleet": keys(STUDY.inner("fleet")),
    "ashore": keys(STUDY.at(("fleet", "ashore", "any"))),
    "require": keys(STUDY.at(("optimize", "require"))),
    "intervals": keys(entry_record("intervals"), but=["goal"]),
}


def meaning(name, key, record):
    words = [key.help]
    if isinstance(key.kind, Choice) and record is not distributions.WRITTEN_OUT:
        choices = (
            f"`{word}`"
            if label.lower() == word.replace("_", " ")
            else f"`{word}` ({label.lower()})"
            for word, label in key.kind.labels.items()
        )
        words.append(f"One of: {', '.join(choices)}.")
    if isinstance(key.kind, distributions.DistributionKind):
        words.append("A distribution.")
    if key.example:
        words.append(f"For example: `{key.example}`.")
    if record is intervals.INTERVAL_TASK:
        goals = [f"`{goal}`" for goal, used in intervals.KEYS_OF_GOAL.items() if name in used]
        if len(goals) < len(intervals.KEYS_OF_GOAL):
            words.append(f"For {', '.join(goals)}.")
    return " ".join(words)


def default(name, key, record):
    if record is intervals.INTERVAL_TASK and name in NEEDED:
        return "required"
    if key.required:
        return "required"
    return record.default_in_words(name)


def table(record, names):
    rows = [("key", "default", "meaning")]
    for name in names:
        key = record.keys[name]
        rows.append((f"`{name}`", default(name, key, record), meaning(name, key, record)))
    if not any(row[1] for row in rows[1:]):
        rows = [row[::2] for row in rows]
    lines = [f"| {' | '.join(row)} |".replace("|  |", "| |") for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:], ""])


def up_to_date(text):
    return TABLE.sub(lambda found: found[1] + table(*TABLES[found[2]]), text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(up_to_date(page.read_text("utf-8")), "utf-8", newline="\n")

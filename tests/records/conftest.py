import math

import pytest

import marram
from marram.cli import main
from marram.files.records import read_records
from marram.files.records.mapping import merged


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="records.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(saved):
    """Read text as records, with a mapping."""

    def read_text(text, repairable=False, **mapping):
        return read_records([saved(text)], mapping, repairable).records

    return read_text


@pytest.fixture
def written():
    """Write a group's lives briefly, in order: 5 failed, 5+ suspended, 2..5 between, 1>5 late."""

    def write(group):
        lives, words = group.lives, []
        rows = zip(lives.lower, lives.upper, lives.entry, lives.count, strict=True)
        for low, high, entry, count in sorted(rows):
            end = "+" if high == math.inf else "" if high == low else f"..{high:g}"
            words += [f"{entry:g}>" * bool(entry) + f"{low:g}{end}"] * int(count)
        return " ".join(words)

    return write


@pytest.fixture
def lives(read, written):
    """Read text as records, and write their one group's lives briefly."""

    def lives_of(text, **mapping):
        (group,) = read(text, **mapping).groups
        return written(group)

    return lives_of


@pytest.fixture
def asked(read, lives):
    """Return the first question that records raise, and the lives that each answer gives."""

    def answer_all(text, **mapping):
        with pytest.raises(marram.MarramError) as refusal:
            read(text, **mapping)
        question, outcomes = refusal.value.faults[0], []
        for choice in question.choices:
            try:
                outcomes.append(lives(text, **merged(mapping, choice.sets)))
            except marram.MarramError:
                outcomes.append(None)
        return str(question), outcomes

    return answer_all


@pytest.fixture
def fit_command(capsys):
    """Run `marram fit`, and return its exit code, output and remarks."""

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(["fit", *map(str, words)])
        return stop.value.code, *capsys.readouterr()

    return run

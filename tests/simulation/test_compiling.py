"""The kernel's records and queues, and its cache."""

import os
import subprocess
import sys

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from marram.compiled.decorators import source_digest
from marram.compiled.linking import KernelCompiler
from marram.compiled.powers import exp2, log2
from marram.simulation.kernel.arena import WORD, pack_structs
from marram.simulation.kernel.queues import add, arm, has_any, new_agenda, new_timers, take
from marram.simulation.kernel.state import History
from marram.simulation.kernel.structs import caster

history_at = caster(History)


@numba.njit(pipeline_class=KernelCompiler)
def exercise(address, numbers, times, firsts, taken):
    history = history_at(address)
    for step in range(len(numbers)):
        arm(history.calendar, numbers[step], times[step])
        firsts[step] = history.calendar.first
        add(history.due, numbers[step])
    count = 0
    while has_any(history.due):
        taken[count] = take(history.due)
        count += 1
    return count


@given(st.data(), st.integers(1, 40))
def test_the_queues_agree_with_min_and_sorted(data, size):
    time = st.integers(0, 1000).map(float) | st.just(np.inf)
    steps = data.draw(st.lists(st.tuples(st.integers(0, size - 1), time), min_size=1))
    arena = pack_structs(History(calendar=new_timers(size, 1000.0), due=new_agenda(size)))
    memory, _ = arena.place()
    numbers, times = (np.array(column) for column in zip(*steps, strict=True))
    firsts, taken = np.zeros(len(steps)), np.zeros(len(steps), np.int64)
    count = exercise(memory.ctypes.data + WORD, numbers, times, firsts, taken)
    assert firsts.tolist() == [min(dict(steps[: n + 1]).values()) for n in range(len(steps))]
    taken = taken[:count].tolist()
    assert taken == sorted(taken) and set(taken) == set(numbers.tolist())


@numba.njit(pipeline_class=KernelCompiler)
def both(powers):
    return [(exp2(power), log2(2.0**power)) for power in powers]


def test_powers_and_logarithms_agree_with_numpy():
    draw = np.random.default_rng(1)
    powers = np.concatenate([draw.uniform(-1, 1, 9999), draw.uniform(-999, 999, 9999), [0, 1, -1]])
    values, logarithms = np.array(both(powers)).T
    np.testing.assert_allclose(values, np.exp2(powers), rtol=1e-15)
    np.testing.assert_allclose(logarithms, powers, rtol=1e-15, atol=1e-15)
    assert [value for value, _ in both(np.array([-1e9, 1e9]))] == [2.0**-1000, 2.0**1000]


def test_the_cache_notices_a_change_in_another_file_and_survives_damage(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "top.py").write_text(
        "from marram.compiled import kernel\nfrom toy.part import part\n"
        "@kernel\ndef top():\n    return part()\n"
    )

    def run(value):
        (package / "part.py").write_text(
            "from marram.compiled import kernel_helper\n"
            f"@kernel_helper\ndef part():\n    return {value}\n"
        )
        code = "from toy.top import top; print(top(), len(top.stats.cache_hits))"
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        return subprocess.check_output(
            [sys.executable, "-B", "-c", code], cwd=tmp_path, env=environment, text=True
        ).split()

    assert run(1) == ["1", "0"]
    assert run(1) == ["1", "1"]
    assert run(2) == ["2", "0"]
    for file in package.glob("__pycache__/*.nb?"):
        file.write_bytes(b"")
    assert run(2) == ["2", "0"]
    assert run(2) == ["2", "1"]


def test_the_digest_covers_sub_folders_and_ignores_line_ends(tmp_path):
    def digest(name, source):
        (tmp_path / name / "below").mkdir(parents=True)
        (tmp_path / name / "below" / "part.py").write_bytes(source)
        return source_digest(tmp_path / name)

    assert digest("unix", b"a = 1\n") == digest("dos", b"a = 1\r\n") != digest("new", b"a = 2\n")


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    # A file where each folder should be stops root too, as permissions would not.
    for name in ("__pycache__", "home"):
        (tmp_path / name).touch()
    (tmp_path / "top.py").write_text(
        "from marram.compiled import kernel\n@kernel\ndef top():\n    return 7\n"
    )
    folders = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    words = [sys.executable, "-c", "import top; print(top.top())"]
    assert subprocess.check_output(words, cwd=tmp_path, env=os.environ | folders).strip() == b"7"

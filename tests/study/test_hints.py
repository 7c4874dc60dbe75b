"""A hint names only what is really near. The expected names are what a typist would have meant."""

import pytest

from marram.hints import nearest

KEYS = ["like", "life", "parts", "takes", "repair", "early_repair", "lead_time", "stock", "crew"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("lfie", "life"),
        ("liek", "like"),
        ("Repairs", "repair"),
        ("earlyrepair", "early_repair"),
        ("lead", "lead_time"),
        ("harms", None),
        ("stop", None),
        ("cost", None),
        ("", None),
    ],
)
def test_nearest(typed, meant):
    assert nearest(typed, KEYS) == meant


def test_any_swap_of_two_letters_is_traced_back():
    for key in KEYS:
        for n in range(len(key) - 1):
            assert nearest(key[:n] + key[n + 1] + key[n] + key[n + 2 :], KEYS) == key

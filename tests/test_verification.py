"""The verification page. Its independent figures come from the sources' own formulas."""

from pathlib import Path

import pytest

from marram.verification import Figure
from marram.verification.page import MEASURED, compute, page


@pytest.fixture(scope="module")
def computed():
    return compute()


def test_every_figure_agrees_with_the_independent_one(computed):
    figures = [figure for figures in computed.values() for figure in figures]
    assert sum(figure.reference is not None for figure in figures) > 50
    assert [figure for figure in figures if not figure.agrees] == []


def test_the_page_in_the_docs_is_up_to_date(computed):
    def without_marrams_figures(text):  # simulated ones may move within their error
        return [line.split(" | ")[:2] + line.split(" | ")[3:] for line in text.splitlines()]

    kept = (Path(__file__).parent.parent / "docs" / "verification.md").read_text("utf-8")
    kept = kept.partition(MEASURED)[0]
    assert without_marrams_figures(kept) == without_marrams_figures(page(computed))


def test_a_disagreement_is_shown(computed):
    assert "**disagrees**" in page({next(iter(computed)): [Figure("mean", "1", 1.1, 1.0)]})

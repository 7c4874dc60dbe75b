"""What a fit's account leads with: its findings, its figures and the lines for a study."""

import json
import re
from collections.abc import Iterator

from marram.distributions.names import TITLES
from marram.lifedata.advice.trends import trend_of
from marram.lifedata.advice.verdict import has_too_few, range_parts, value_and_bounds
from marram.lifedata.advice.wear import soonest
from marram.lifedata.result_types import Bounded, GroupFit, Range
from marram.lifedata.results import FitResult
from marram.lifedata.wording import amount, capital, parameter_list
from marram.report.document import Block, Code, Headline
from marram.report.formats import one_line
from marram.wording import counted, listed, prior_sentence, quoted

MOST_LISTED = 30  # rows of a table in the terminal


def answer(result: FitResult) -> list[str]:
    if len(result.groups) == 1:
        return list(next(iter(result.groups.values())).verdict)
    if result._is_wear:
        return [f"{name}: {g.verdict[0]}" for name, g in list(result.groups.items())[:MOST_LISTED]]
    names: dict[str, list[str]] = {finding: [] for finding in _FINDINGS}
    for name, group in result.groups.items():
        names[_finding(group, result)].append(name)
    findings = [
        f"{_FINDINGS[finding]}: {listed(groups, most=8)}."
        for finding, groups in names.items()
        if groups
    ]
    return [*findings, *_priors(result)]


def _priors(result: FitResult) -> Iterator[str]:
    bayesian = {name: bayes for name, g in result.groups.items() if (bayes := g._leading_bayes)}
    if bayesian:
        name, first = next(iter(bayesian.items()))
        prior = prior_sentence(first.prior.statement, quoted(name))
        others = " The report has each one's." * (len(bayesian) > 1)
        yield f"A Bayesian Weibull is used for {counted(len(bayesian), 'group')}. {prior}{others}"
    if result._is_brief:
        yield "With so many groups, only the Weibull and exponential are compared."


_FINDINGS = {
    "wears_out": "Wearing out, so that overhauls can help",
    "early_failures": "Failing young, so that overhauls at fixed ages would add failures",
    "too_few": "With too few failures to tell whether overhauls help",
    "not_shown": "Failing at a nearly constant rate, so that overhauls gain little",
    "assumed": "With the shape given, so that wear-out is assumed and not shown",
    "worsening": "Failing more often with age",
    "improving": "Failing less often with age",
    "steady": "With no clear trend",
    "bounded": "With no failures, so that the life is only bounded",
    "refused": "Not fitted",
}


def _finding(group: GroupFit, result: FitResult) -> str:
    if has_too_few(group):
        return "too_few"
    if group.refused:
        return "refused"
    if result.repairable:
        return trend_of(group) or "steady"
    return group.ageing if group.fits and group.ageing else "bounded"


def study_lines(result: FitResult, most: int | None = None) -> list[Block]:
    is_grouped = len(result.groups) > 1
    blocks: list[Block] = [
        f"{name}: {group.verdict[-1]}"
        for name, group in result.groups.items()
        if _finding(group, result) == "bounded" and is_grouped and not group.wear
    ]
    lines = [
        line + f"  # {one_line(name, 60)}" * is_grouped
        for name, group in list(result.groups.items())[:most]
        for line in group._study_line.splitlines()
    ]
    blocks += ["To paste into a study:", Code("\n".join(lines))] if lines else []
    doubtful = [name for name, group in result.groups.items() if group._leading_bayes]
    if doubtful and result._study_keys and result.unit == "h":
        keys = {**result._study_keys, **({"group": doubtful[0]} if is_grouped else {})}
        link = json.dumps(keys, ensure_ascii=False, default=str)
        link = re.sub(r'(?<=[{ ])"([a-z_][a-z_0-9]+)":', r"\1:", link)
        advice = (
            "Such figures drop the doubt. For advice that allows for it, let the study fit them:"
        )
        blocks += [advice, Code(f"life: {link}")]
    return blocks


def headlines(group: GroupFit, result: FitResult) -> list[Headline]:
    def headline(label: str, figure: Bounded, unit: str) -> Headline:
        return Headline(label, *value_and_bounds(figure, result.confidence, unit))

    def ranged(label: str, figure: Range) -> Headline:
        return Headline(label, *range_parts(figure, result.confidence, result.unit))

    if wear := group.wear:
        first = [ranged(f"Left of {one_line(n, 20)}", u.remaining) for n, u in soonest(wear)[:1]]
        if not (wear.life and wear.warning_time):
            return []
        return [*first, ranged("Life from new", wear.life), ranged("Warning", wear.warning_time)]
    if bayes := group._leading_bayes:
        return [
            Headline("Weibull shape", *range_parts(bayes.shape, result.confidence)),
            ranged("One in ten fails by", bayes.b10),
            ranged("Half fail by", bayes.median_life),
        ]
    if law := group.power_law:
        now = f"at the age of {amount(law.oldest, result.unit, 4)}"
        return [
            Headline("Trend", capital(trend_of(group) or "not shown")),
            headline("Power-law shape", law.bounds["shape"], ""),
            Headline("Between failures", amount(law.time_between_failures, result.unit), now),
        ]
    if not group.fits:
        return []
    best = group.fits[0]
    name = capital(TITLES[best.distribution])
    return [
        Headline("Distribution", name, parameter_list(best.life, result.unit)),
        headline("One in ten fails by", best.b_lives["B10"], result.unit),
        headline("Mean life", best.mean_life, result.unit),
    ]

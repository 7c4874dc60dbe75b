"""One group's part of the report."""

from dataclasses import replace

from marram.distributions.names import TITLES
from marram.distributions.origin import FEW_FAILURES
from marram.lifedata import learnt_tables, tables
from marram.lifedata.result_types import GroupFit
from marram.lifedata.results import FitResult
from marram.report.document import Block, Bullets, Section
from marram.report.fit import charts, curves, learnt
from marram.wording import prior_sentence


def group_blocks(group: GroupFit, result: FitResult) -> list[Block]:
    """Return the evidence for a group's verdict. Among several groups, the detail is folded."""
    alone = len(result.groups) == 1
    if wear := group.wear:
        drawn = (learnt.remaining_chart, learnt.paths_chart) if wear.units else ()
        pictures = [chart(wear, result.unit, result.confidence) for chart in drawn]
        return [*pictures, learnt_tables.wear(group, result)]
    members = learnt_tables.members(group, result)
    if group.mcf:
        return [
            curves.mcf_chart(group, result.unit),
            tables.power_law(group, result),
            learnt_tables.kijima(group, result),
            tables.significance(group, result),
            Section(
                "Machines and failures",
                [tables.sources(group, result), members, tables.mcf(group, result)],
                True,
            ),
        ]
    bayes: list[Block] = []
    if group.bayes:
        bayes = [
            make(group, result) for make in (learnt_tables.bayes, learnt_tables.bayes_survival)
        ]
        bayes.append(Section("Each vessel and machine", [members], len(members.rows) > 12))
    if not group._leading_bayes:
        if group.bayes:
            prior = prior_sentence(group.bayes.prior.statement)
            bayes = [Section("With a prior", [prior, *bayes], True)]
        return [*_likeliest(group, result, alone), *bayes]
    leading = [learnt.posterior_chart(group, result.unit), *bayes]
    if group.failures >= FEW_FAILURES:
        return [
            *leading,
            Section("By maximum likelihood", _likeliest(group, result, False), not alone),
        ]
    # Charts of families that so few failures can't tell apart would only mislead.
    detail: list[Block] = [
        make(group, result) for make in (tables.fits, tables.kaplan_meier, tables.turnbull)
    ]
    return [*leading, Section("The records alone, by maximum likelihood", detail, True)]


def _likeliest(group: GroupFit, result: FitResult, alone: bool) -> list[Block]:
    if not group.fits:
        return []
    best, unit = group.fits[0], result.unit
    leading: list[Block] = [
        replace(charts.probability_plot(group, best, unit), half_width=True),
        replace(charts.survival_chart(group, unit), half_width=True),
        learnt_tables.rank_regression(group, result),
    ]
    outlook: list[Block] = [
        curves.hazard_chart(group, unit),
        curves.residual_life_chart(group, unit),
        tables.b_lives(group, result),
        tables.survival(group, result),
        tables.outlook(group, result),
    ]
    sections = [
        Section(f"What the {TITLES[best.distribution]} says", outlook, not alone),
        Section("How well each family fits", _comparison(group, result), not alone),
        Section("The records alone", _records(group, result), not alone),
    ]
    if group.fleet or group.gap_trend:
        pooling = [tables.significance(group, result), tables.sources(group, result)]
        sections.append(Section("Whether the lives belong together", pooling, not alone))
    return [*leading, *sections]


def _comparison(group: GroupFit, result: FitResult) -> list[Block]:
    blocks: list[Block] = [tables.fits(group, result), group.p_values or ""]
    if group.not_fitted:
        reasons = group.not_fitted.items()
        blocks.append(Bullets([f"No {TITLES[family]}: {why}." for family, why in reasons]))
    if len(group.fits) > 1:
        blocks.append(charts.probability_plots(group, result.unit))
    detail = [make(group, result) for make in (tables.tests, tables.transforms, tables.parameters)]
    return [*blocks, Section("Further tests, and bounds on the parameters", detail, True)]


def _records(group: GroupFit, result: FitResult) -> list[Block]:
    blocks: list[Block] = [tables.summary(group, result)]
    if group.summary:
        blocks += [curves.histogram(group, result.unit), curves.box_plot(group, result.unit)]
    blocks += [
        charts.failed_chart(group, result.unit),
        charts.cumulative_hazard(group, result.unit),
    ]
    listing = [tables.kaplan_meier(group, result), tables.turnbull(group, result)]
    return [*blocks, Section("Survival at each failure", listing, True)]

"""The analysis of one group of repairable machines."""

from dataclasses import replace

import numpy as np

from marram.distributions.origin import FEW_FAILURES
from marram.errors import MarramError
from marram.lifedata.advice.cautions import fleet_caution
from marram.lifedata.advice.trends import repairable_verdict
from marram.lifedata.advice.verdict import SIGNIFICANT
from marram.lifedata.analysis.bayesian import members_of
from marram.lifedata.analysis.lives import Options
from marram.lifedata.data import Group, Lives
from marram.lifedata.exposure import poisson_upper_bound
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.parametric.validation import rate_sentence
from marram.lifedata.repairable.recurrent_events import compare_machines, mean_cumulative, power_law
from marram.lifedata.repairable.trend_tests import laplace, mil_hdbk_189
from marram.lifedata.repairable.virtual_age import kijima
from marram.lifedata.result_types import GroupFit
from marram.wording import counted


def analyse_machines(group: Group, options: Options) -> GroupFit:
    """Return the trend tests, power law and mean cumulative function, or raise MarramError."""
    histories = [history for history in group.histories if history.end > history.start]
    if not histories:
        raise MarramError(
            "The records hold no machine that was watched for any length of time.",
            "Give each machine's ages at failure and at the end of the watch, or its work orders. "
            "For lives of parts, leave out --repairable.",
        )
    lengths = [history.end - history.start for history in histories]
    failures = sum(history.failures.size for history in histories)
    unit, confidence = options.unit, options.confidence
    if not failures:
        bound = rate_sentence(Lives.of(lengths, [False] * len(lengths)), unit, confidence)
        raise MarramError(f"There are no failures, so no trend can be estimated.{bound}")
    warnings, law, fleet = [], None, None
    try:
        law = power_law(histories, confidence)
        fleet = compare_machines(histories, law)
    except NoMaximum as why:
        warnings.append(f"The power law can't be fitted, because {why}.")
    if failures < FEW_FAILURES:
        warnings.append(
            f"With only {counted(failures, 'failure')}, too few for a firm fit, even a strong "
            "trend may not show."
        )
    if fleet and fleet.p_value < SIGNIFICANT:
        warnings.append(fleet_caution(fleet, "machines"))
    members = {}
    if fleet:
        counts = np.array(
            [(each.failures, each.expected) for each in fleet.sources.values()], float
        )
        members = members_of(list(fleet.sources), counts[:, 0], counts[:, 1], confidence)
    found = GroupFit(
        failures=failures,
        suspensions=sum(not h.failures.size or bool(h.failures[-1] < h.end) for h in histories),
        exposure=float(sum(lengths)),
        warnings=tuple(warnings),
        rate_bound=poisson_upper_bound(failures, confidence) / sum(lengths),
        fleet=fleet,
        machines=len(histories),
        power_law=law,
        laplace=laplace(histories),
        mil_hdbk_189=mil_hdbk_189(histories),
        mcf=mean_cumulative(histories, confidence),
        members=members,
        kijima=() if options.is_brief else kijima(histories, confidence, unit),
        _confidence=confidence,
        _youngest=min(history.start for history in histories),
        _oldest=max(history.end for history in histories),
    )
    return replace(found, verdict=repairable_verdict(found, unit, confidence))

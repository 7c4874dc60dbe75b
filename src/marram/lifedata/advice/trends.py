"""The answer for repairable machines in plain words: their trend, and what a repair restores."""

from marram.lifedata.advice.verdict import SIGNIFICANT, alike, bounds_text
from marram.lifedata.parametric.selection import AS_GOOD
from marram.lifedata.result_types import (
    GroupFit,
    Kijima,
    Significance,
)
from marram.lifedata.wording import amount, capital, p_text, percent
from marram.wording import counted, significant


def trend_of(group: GroupFit) -> str | None:
    """Return "worsening" or "improving" if either trend test shows it, and they don't conflict."""
    signs = set()
    if _significant(group.laplace) and group.laplace:
        signs.add(group.laplace.statistic > 0)
    if _significant(handbook := group.mil_hdbk_189) and handbook:
        signs.add(handbook.statistic < (handbook.degrees_of_freedom or 0))
    return None if len(signs) != 1 else "worsening" if signs.pop() else "improving"


def _significant(test: Significance | None) -> bool:
    return test is not None and test.p_value < SIGNIFICANT


def repairable_verdict(group: GroupFit, unit: str, confidence: float) -> tuple[str, ...]:
    """Return the sentences for a group of repairable machines."""
    tests = {"Laplace": group.laplace, "MIL-HDBK-189": group.mil_hdbk_189}
    quoted = ", ".join(f"{name} {p_text(test.p_value)}" for name, test in tests.items() if test)
    basis = f"{counted(group.failures, 'failure')} of {counted(group.machines or 0, 'machine')}"
    trend = trend_of(group)
    if not quoted:
        opening = f"{capital(basis)} can't show a trend."
    elif trend == "worsening":
        opening = (
            f"Failures come more often with age: the trend in {basis} is worsening ({quoted}). "
            "Repairs don't make it as good as new, so an overhaul or replacement can help."
        )
    elif trend == "improving":
        opening = (
            f"Failures come less often with age: the trend in {basis} is improving ({quoted})."
        )
    else:
        opening = (
            f"No clear trend shows in {basis} ({quoted}). On average one comes every "
            f"{amount(group.exposure / group.failures, unit)}."
        )
    sentences = [opening]
    if law := group.power_law:
        sentences.append(
            f"The power law has shape {bounds_text(law.bounds['shape'], confidence)} and scale "
            f"{amount(law.scale, unit, 4)}. By it, at the age of {amount(law.oldest, unit, 4)} a "
            f"failure comes every {amount(law.time_between_failures, unit)}."
        )
    if group.kijima:
        sentences.append(_restored(group.kijima, unit, confidence))
    if group.fleet and group.fleet.p_value >= SIGNIFICANT:
        sentences.append(alike(group.fleet, "machines"))
    return tuple(sentences)


def _restored(models: tuple[Kijima, ...], unit: str, confidence: float) -> str:
    best, restores = models[0], models[0].restores
    if not best.tells:
        return "These records can't tell how much a repair restores."
    whose = "the machine's age" if best.model == "II" else "the age gained since the last one"
    text = (
        f"A repair takes back {restores.value:.0%} of {whose} ({percent(confidence)} bounds "
        f"{restores.low:.0%} to {restores.high:.0%}), by Kijima's model {best.model} with shape "
        f"{significant(best.shape, 4)} and scale {amount(best.scale, unit, 4)}."
    )
    close = [m for m in models[1:] if 2 * (best.log_likelihood - m.log_likelihood) < AS_GOOD]
    return text + "".join(
        f" Model {each.model} fits about as well, with {each.restores.value:.0%}." for each in close
    )

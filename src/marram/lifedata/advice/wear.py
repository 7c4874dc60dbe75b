"""What readings of wear say, in plain words."""

from collections.abc import Iterator

from marram.lifedata.advice.verdict import range_text
from marram.lifedata.result_types import Wear, WearUnit
from marram.lifedata.wording import amount
from marram.wording import counted, listed, quoted, significant

_CURVED = 1.2  # an exponent beyond which, either way, wear isn't steady
_FAR = 3  # times a unit's age, beyond which its time left is a long extrapolation


def soonest(wear: Wear) -> list[tuple[str, WearUnit]]:
    """Return the units, that which may reach the limit first at the top."""
    return sorted(wear.units.items(), key=lambda each: each[1].remaining.low)


def wear_verdict(wear: Wear, unit: str, confidence: float) -> tuple[str, ...]:
    sentences, limit = [], f"the limit of {significant(wear.limit, 6)}"
    if past := [name for name, each in soonest(wear) if not each.remaining.high]:
        sentences.append(f"At or past {limit} now: {listed(map(quoted, past), most=5)}.")
    if ahead := [each for each in soonest(wear) if each[1].remaining.high]:
        name, first = ahead[0]
        who = f"{quoted(name)} has" + " the least time left:" * bool(ahead[1:])
        when = f"within {amount(first.measure_in, unit, 2)}" if first.measure_in else "now"
        left = f"about {range_text(first.remaining, confidence, unit)}"
        if wear.life is None:
            left = f"at least {amount(first.remaining.low, unit, 2)}"
        sentences.append(f"{who} {left} from its last reading to {limit}. Measure it again {when}.")
    if wear.life is None or wear.warning_time is None:
        sentences.append(
            "No wear shows above the scatter of the readings, so there is no life yet."
        )
        return tuple(sentences)
    sentences.append(
        f"By {counted(wear.lives, 'life', 'lives')}, a unit that starts at "
        f"{_reading(wear, wear.new)} lasts {range_text(wear.life, confidence, unit)}. From a "
        f"reading of {_reading(wear, wear.alert)} it gives a warning of "
        f"{range_text(wear.warning_time, confidence, unit)}."
    )
    if wear.exponent > _CURVED:
        sentences.append(f"Wear speeds up: it goes as the age to the power {wear.exponent:.1f}.")
    elif wear.exponent < 1 / _CURVED:
        sentences.append("Wear slows with age, but isn't trusted to slow past the ages on record.")
    return tuple(sentences)


def _reading(wear: Wear, value: float) -> str:
    """Write a reading to about a hundredth of the way from new to the limit."""
    places = 2 - int(f"{abs(wear.limit - wear.new):e}".split("e")[1])
    return significant(round(value, places) + 0.0, 9)


def wear_cautions(wear: Wear) -> Iterator[str]:
    far = [name for name, u in soonest(wear) if u.readings and u.remaining.value > _FAR * u.age]
    reached = max(abs(value - wear.new) for _, values in wear._paths for value in values)
    if far and wear.life and reached < abs(wear.limit - wear.new) / 2:
        yield (
            f"No unit has yet worn halfway to the limit, so the time left of "
            f"{listed(map(quoted, far), most=3)} is far past the readings. Wear may speed up."
        )
    if wear.measurement_error > abs(wear.limit - wear.new) / 8:
        yield (
            "The readings scatter by over an eighth of the way from new to the limit. Check that "
            "different units, or points of measurement, aren't mixed."
        )
    if wear.lives < 3 and wear.life:
        yield (
            f"With only {counted(wear.lives, 'life', 'lives')}, how much units differ is assumed, "
            "so the life for a study is rough."
        )

"""Distributions in a study: a bare duration, a family with its parameters, or a fit to records."""

import math
from functools import partial
from typing import Any

from marram import units
from marram.distributions import PARAMETERS, Distribution, fixed
from marram.errors import MarramError
from marram.files.study.document import Map
from marram.files.study.fits import FIT_KEYS, fitted
from marram.files.study.maps import Fields, Record
from marram.files.study.reading import Value
from marram.files.study.values import (
    DURATION,
    INTERVAL,
    NUMBER,
    POSITIVE,
    Kind,
    ListOf,
    Scalar,
    Schema,
    above_zero,
    choice,
    warn_of_lost_unit,
)
from marram.lifedata.names import FAMILY_NAMES

# The sets of parameters that each family may be given by.
_FORMS = {family: [names] for family, names in PARAMETERS.items() if family != "fixed"}
_FORMS["exponential"].append(("rate",))
_FORMS["lognormal"].append(("mean", "sd"))
_FORMS["empirical"] = [("values",)]


_SIGNED = Scalar(partial(units.parse_duration, signed=True))
_PARAMETERS: dict[str, tuple[Kind, str]] = {
    "rate": (Scalar(above_zero(units.parse_rate)), "Exponential: events per unit of time."),
    "mean": (_SIGNED, "Exponential, normal, lognormal: the mean."),
    "sd": (INTERVAL, "Normal, lognormal: the standard deviation."),
    "shape": (POSITIVE, "Weibull, gamma: the shape."),
    "scale": (INTERVAL, "Weibull, gamma, logistic, extreme value: the scale."),
    "mu": (NUMBER, "Lognormal, loglogistic: the location of ln hours."),
    "sigma": (POSITIVE, "Lognormal, loglogistic: the scale of ln hours."),
    "location": (_SIGNED, "Logistic, extreme value: the location."),
    "low": (DURATION, "Uniform, triangular: the least value."),
    "mode": (DURATION, "Triangular: the likeliest value."),
    "high": (DURATION, "Uniform, triangular: the greatest value."),
    "values": (ListOf(Scalar(units.parse_duration)), "Empirical: durations, each equally likely."),
}
_LARGEST_MU = math.log(units.LARGEST)
_DURATIONS = ("mean", "sd", "scale", "location", "low", "mode", "high", "threshold")
_ODD_MU = 18  # a median of 7,500 years
_ODD_SHAPE = 100


def _check(fields: Fields) -> None:
    if fields.given("fit"):
        for key in fields.given(*(key for key in _PARAMETERS if key != "shape"), "threshold"):
            fields.at(key).fail(f'"{key}" can\'t be given with "fit".', "Delete one of them.")
        return
    for key in fields.given(*FIT_KEYS):
        fields.at(key).fail(f'"{key}" goes with "fit".', "Name the records, or delete this key.")
    if not fields.given("type"):
        remedy = (
            f"Add one of: {', '.join(_FORMS)}. "
            "A distribution is always written whole, even where it replaces another."
        )
        if all(key in KEYS for key in fields.value.raw):
            fields.value.fail('The distribution has no "type".', remedy)
    elif fields.get("type") in _FORMS:
        _check_form(fields, fields["type"])
    elif "type" in fields:
        remedy = 'Write the plain family, and give it a "threshold".'
        fields.at("type").fail('This family goes with "fit".', remedy)


def _check_form(fields: Fields, family: str) -> None:
    given = set(fields.given(*_PARAMETERS))
    forms = _FORMS[family]
    form = max(forms, key=lambda names: len(given.intersection(names)))
    remedy = f"Give {', or '.join(' and '.join(names) for names in forms)}."
    extra = fields.given(*(key for key in _PARAMETERS if key not in form))
    for key in extra:
        fields.at(key).fail(f'"{key}" doesn\'t belong in this {family} distribution.', remedy)
    missing = " and ".join(f'"{name}"' for name in form if name not in given)
    if missing and not extra and all(key in KEYS for key in fields.value.raw):
        fields.value.fail(f"The {family} distribution lacks {missing}.", remedy)


def _build(fields: Fields) -> Distribution | None:
    if "fit" in fields:
        return fitted(fields)
    family, given = fields["type"], dict(fields)
    if family != "normal" and given.get("mean", 1) <= 0:
        fields.at("mean").fail("The mean isn't above zero.", "Give a value above zero.")
        return None
    _warn_of_slips(fields)
    if "rate" in given:
        given["mean"] = 1 / given["rate"]
    if family == "lognormal" and "mean" in given:
        variance = math.log1p(min(given["sd"] / given["mean"], 1e150) ** 2)
        given["mu"] = math.log(given["mean"]) - variance / 2
        given["sigma"] = max(math.sqrt(variance), 1 / units.LARGEST)
    elif abs(given.get("mu", 0)) > _LARGEST_MU:
        remedy = "Give the natural logarithm of the median in hours: 8.5 for about 5,000 h."
        fields.at("mu").fail("This is too far from zero for a logarithm of hours.", remedy)
    parameters = given.get("values") or tuple(given[name] for name in PARAMETERS[family])
    if "low" in given and list(parameters) != sorted(parameters):
        order = " ≤ ".join(PARAMETERS[family])
        raise MarramError("The values are out of order.", f"Give them so that {order}.")
    return Distribution(family, parameters, given.get("threshold", 0.0))


def _warn_of_slips(fields: Fields) -> None:
    warn_of_lost_unit(map(fields.at, fields.given(*_DURATIONS)))
    if _ODD_MU < fields.get("mu", 0) <= _LARGEST_MU:
        fields.at("mu").warn(
            "This is a logarithm of hours, and makes the median thousands of years. "
            'For a lognormal in hours, give "mean" and "sd".'
        )
    if fields["type"] == "weibull" and fields["shape"] > max(_ODD_SHAPE, fields["scale"]):
        fields.at("shape").warn('A Weibull shape is seldom above 10. Is this the "scale"?')


KEYS: dict[str, tuple[Kind, str]] = {
    "type": (choice(*{**_FORMS, **dict.fromkeys(FAMILY_NAMES)}), "The family."),
    **_PARAMETERS,
    "threshold": (_SIGNED, "A shift, added to every value."),
    **FIT_KEYS,
}
_WRITTEN_OUT = Record(KEYS, check=_check, build=_build)


class _Distribution(Kind):
    name = "distribution"

    def __init__(self, *, is_life: bool):
        self._is_life = is_life

    def inner(self, key: str) -> Kind | None:
        return _WRITTEN_OUT.inner(key)

    def read(self, value: Value) -> Any:
        if isinstance(value.raw, list):
            remedy = "Write one duration, or {type: empirical, values: [...]}."
            raise MarramError("A distribution can't be a list.", remedy)
        if not isinstance(value.raw, Map):
            hours = DURATION.read(value)
            if self._is_life:
                value.warn(
                    "This life is fixed: it ends at exactly this age every time. "
                    'If the figure is a mean, write it as "mtbf" or give a distribution.'
                )
            return fixed(hours)
        found = _WRITTEN_OUT.read(value)
        if isinstance(found, Distribution):
            _check_positive(found, value)
        return found

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [DURATION.schema(definitions), _WRITTEN_OUT.schema(definitions)]}


def _check_positive(distribution: Distribution, value: Value) -> None:
    share = distribution.share_not_positive()
    if not share < 1 - 1e-9:
        remedy = "Check its parameters. For no time at all, write 0."
        value.fail("This distribution is hardly ever above zero.", remedy)
    elif share > 0.01:
        value.warn(
            f"{share:.1%} of this distribution isn't above zero and is cut off, "
            "which raises its mean.",
            topic="cut off",
        )


DISTRIBUTION = _Distribution(is_life=False)
LIFE = _Distribution(is_life=True)

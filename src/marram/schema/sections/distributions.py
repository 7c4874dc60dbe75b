"""Distributions in a study: a bare duration, a family with its parameters, or a fit to records."""

import math
from functools import partial
from typing import Any

from marram import units
from marram.distributions import PARAMETERS, Distribution, fixed
from marram.distributions.names import FAMILY_NAMES
from marram.distributions.origin import SHAPES
from marram.errors import MarramError
from marram.schema.document import Map
from marram.schema.key import Key
from marram.schema.kinds import (
    DURATION,
    FILES,
    INTERVAL,
    NUMBER,
    POSITIVE,
    RATE,
    TEXT,
    Choice,
    Kind,
    ListOf,
    RangeOf,
    Scalar,
    Schema,
    Text,
    warn_of_lost_unit,
)
from marram.schema.maps import Fields, Record
from marram.schema.reading import Value

# The sets of parameters that each family may be given by.
FORMS = {family: [names] for family, names in PARAMETERS.items() if family != "fixed"}
FORMS["exponential"].append(("rate",))
FORMS["lognormal"].append(("mean", "sd"))
FORMS["empirical"] = [("values",)]


class _Mapping(Kind):
    """How to read the records: a file, or a map. Their reader checks it."""

    measure, refers_to = "text", (FILES,)

    def read(self, value: Value) -> Any:
        return value.raw if isinstance(value.raw, dict) else TEXT.read(value)

    def describe(self, definitions: Schema) -> Schema:
        return {"type": ["string", "object"]}


def _inner_share(text: str) -> float:
    if not 0 < (share := units.parse_share(text)) < 1:
        raise MarramError("A mixture needs some of each population.", "Give a share such as 25%.")
    return share


_SIGNED = Scalar(partial(units.parse_duration, signed=True), "duration")
_PARAMETERS = {
    "rate": Key(RATE, "Rate", "Instead of the mean.", example="3 per year"),
    "mean": Key(_SIGNED, "Mean", "The mean time.", example="9000 h"),
    "sd": Key(INTERVAL, "Standard deviation", "The spread about the mean.", example="500 h"),
    "shape": Key(POSITIVE, "Shape", "No unit. For a life, above 1 means that it wears out. With "
                 "records: a Weibull shape that is known beforehand."),
    "scale": Key(INTERVAL, "Scale", "A time. For a Weibull, the one by which 63% have ended.",
                 example="9000 h"),
    "share": Key(Scalar(_inner_share, "share"), "Share", "Of a mixture's lives, those with the "
                 "first shape and scale.", example="25%"),
    "shape2": Key(POSITIVE, "Second shape", "That of the rest of a mixture."),
    "scale2": Key(INTERVAL, "Second scale", "That of the rest of a mixture.", example="9000 h"),
    "mu": Key(NUMBER, "Mu", "The location of ln hours."),
    "sigma": Key(POSITIVE, "Sigma", "The spread of ln hours."),
    "location": Key(_SIGNED, "Location", "The likeliest time.", example="9000 h"),
    "low": Key(DURATION, "Low", "The least time.", example="2 h"),
    "mode": Key(DURATION, "Mode", "The likeliest time.", example="5 h"),
    "high": Key(DURATION, "High", "The greatest time.", example="2 days"),
    "values": Key(ListOf(Scalar(units.parse_duration, "duration")), "Values", "Times, each equally "
                  "likely, with commas between them."),
}  # fmt: skip
FIT_KEYS = {
    "fit": Key(ListOf(Text(FILES)), "Records", "The records to fit: a file, or several."),
    "by": Key(TEXT, "Grouped by", "The heading of the column that groups the records, if any."),
    "group": Key(TEXT, "Group", "Which group to fit, if there are several."),
    "since": Key(TEXT, "Watched since", "The date on which the records begin."),
    "until": Key(TEXT, "Watched until", "The date on which they end, or `last` for the last job."),
    "mapping": Key(_Mapping(), "Mapping", "How to read the records: a mapping file, or a map."),
    "member": Key(
        TEXT,
        "Vessel or machine",
        "For a life: one vessel or machine of the group, which gets a failure rate of its own.",
        default="all alike",
    ),
    "interval": Key(
        INTERVAL,
        "Present interval",
        "For a life's prior: the age at which it is now renewed.",
        default="that of the plan",
    ),
}
# These make a life with no records too.
PRIOR_KEYS = {
    "shape_range": Key(RangeOf(*SHAPES), "Range of the shape", "For a life's prior: where the "
                       "Weibull shape lies, 9 times in 10.", example="1.5 to 4"),
    "b10": Key(INTERVAL, "B10", "For a life's prior: the age by which one in ten fails."),
    "design_life": Key(INTERVAL, "Design life", "For a life's prior: the age that half reach."),
    "library": Key(Text(FILES), "Library", "For a life's prior: what another fleet has learnt."),
    "kind": Key(TEXT, "Kind", "Its name in the library.", default="the `group`"),
    "doubt": Key(Choice(allow="Allow for it", ignore="Take the life as exact"), "Doubt", "Whether "
                 "advice is to `allow` for the doubt in a fitted life, or `ignore` it.",
                 default="`allow`"),
}  # fmt: skip
ESTIMATED = ("fit", "library", "b10", "design_life")
_BAYESIAN = ("member", "interval", *(key for key in PRIOR_KEYS if key != "doubt"))
KEYS = {
    "type": Key(Choice(*FORMS, *FAMILY_NAMES), "Family", "The family of the distribution.",
                default="Marram chooses"),
    **_PARAMETERS,
    "threshold": Key(_SIGNED, "Threshold", "Optional: a time added to every value."),
    **FIT_KEYS,
    **PRIOR_KEYS,
}  # fmt: skip

_LARGEST_MU = math.log(units.LARGEST)
_DURATIONS = [
    name for name, key in KEYS.items() if key.kind.measure == "duration" and name != "values"
]
_ODD_MU = 18  # a median of 7,500 years
_ODD_SHAPE = 100


def _check(fields: Fields) -> None:
    if sources := fields.given(*ESTIMATED):
        _check_estimated(fields, sources[0])
        return
    for key in fields.given(*FIT_KEYS, *PRIOR_KEYS):
        fields.at(key).fail(f'"{key}" goes with "fit".', "Name the records, or delete this key.")
    if not fields.given("type"):
        remedy = (
            f"Add one of: {', '.join(FORMS)}. "
            "A distribution is always written whole, even where it replaces another."
        )
        if all(key in KEYS for key in fields.value.raw):
            fields.value.fail('The distribution has no "type".', remedy)
    elif fields.get("type") in FORMS:
        _check_form(fields, fields["type"])
    elif "type" in fields:
        remedy = 'Write the plain family, and give it a "threshold".'
        fields.at("type").fail('This family goes with "fit".', remedy)


def _check_estimated(fields: Fields, source: str) -> None:
    for key in fields.given(*(key for key in _PARAMETERS if key != "shape"), "threshold"):
        fields.at(key).fail(f'"{key}" can\'t be given with "{source}".', "Delete one of them.")
    for key in fields.given(*FIT_KEYS) if source != "fit" else ():
        remedy = 'Name the records, or delete this key. A library\'s entry is named by "kind".'
        fields.at(key).fail(f'"{key}" goes with "fit".', remedy)
    if bayesian := fields.given(*_BAYESIAN):
        for key in fields.given("type", "shape"):
            cause = f'"{bayesian[0]}" asks for a Bayesian Weibull, so "{key}" can\'t be given.'
            fields.at(key).fail(cause, 'Delete it. For a shape, give "shape_range".')
    if fields.given("kind") and not fields.given("library"):
        fields.at("kind").fail('"kind" goes with "library".', 'For the records, write "group".')


def _check_form(fields: Fields, family: str) -> None:
    given = set(fields.given(*_PARAMETERS))
    forms = FORMS[family]
    form = max(forms, key=lambda names: len(given.intersection(names)))
    remedy = f"Give {', or '.join(' and '.join(names) for names in forms)}."
    extra = fields.given(*(key for key in _PARAMETERS if key not in form))
    for key in extra:
        fields.at(key).fail(f'"{key}" doesn\'t belong in this {family} distribution.', remedy)
    missing = " and ".join(f'"{name}"' for name in form if name not in given)
    if missing and not extra and all(key in KEYS for key in fields.value.raw):
        fields.value.fail(f"The {family} distribution lacks {missing}.", remedy)


def _build(fields: Fields, is_life: bool = False) -> Distribution | None:
    if fields.given(*ESTIMATED):
        return _fitted(fields, is_life)
    family, given = fields["type"], dict(fields)
    if family != "normal" and given.get("mean", 1) <= 0:
        fields.at("mean").fail("The mean isn't above zero.", "Give a value above zero.")
        return None
    _warn_of_typos(fields)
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


def _fitted(fields: Fields, is_life: bool) -> Distribution | None:
    if not is_life and (keys := fields.given(*_BAYESIAN, "doubt")):
        fields.at(keys[0]).fail(f'"{keys[0]}" is for a life, and this is no life.', "Delete it.")
        return None
    try:
        distribution, warnings = fields.value.reading.files.fit({**fields, "is_life": is_life})
    except MarramError as error:
        fields.at(fields.given(*ESTIMATED)[0]).relay(error)
        return None
    for topic, warning in warnings:
        fields.value.warn(warning, topic)
    return distribution


def _warn_of_typos(fields: Fields) -> None:
    warn_of_lost_unit(map(fields.at, fields.given(*_DURATIONS)))
    if _ODD_MU < fields.get("mu", 0) <= _LARGEST_MU:
        fields.at("mu").warn(
            "This is a logarithm of hours, and makes the median thousands of years. "
            'For a lognormal in hours, give "mean" and "sd".'
        )
    if fields["type"] == "weibull" and fields["shape"] > max(_ODD_SHAPE, fields["scale"]):
        fields.at("shape").warn('A Weibull shape is seldom above 10. Is this the "scale"?')


WRITTEN_OUT = Record(KEYS, check=_check, build=_build)
_WRITTEN_LIFE = Record(KEYS, check=_check, build=partial(_build, is_life=True))


class DistributionKind(Kind):
    """A bare duration, which is exactly that long, or a distribution written out."""

    name, measure = "distribution", "duration"

    def __init__(self, *, is_life: bool, may_be_fixed: bool = True):
        self._record, self._may_be_fixed = _WRITTEN_LIFE if is_life else WRITTEN_OUT, may_be_fixed

    def inner(self, key: str) -> Kind | None:
        return WRITTEN_OUT.inner(key)

    def read(self, value: Value) -> Any:
        if isinstance(value.raw, list):
            remedy = "Write one duration, or {type: empirical, values: [...]}."
            raise MarramError("A distribution can't be a list.", remedy)
        if not isinstance(value.raw, Map):
            hours = DURATION.read(value)
            if not self._may_be_fixed:
                value.warn(
                    "This life is fixed: it ends at exactly this age every time. "
                    'If the figure is a mean, write it as "mtbf" or give a distribution.'
                )
            return fixed(hours)
        found = self._record.read(value)
        if isinstance(found, Distribution):
            _check_positive(found, value)
        return found

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [DURATION.schema(definitions), WRITTEN_OUT.schema(definitions)]}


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


DISTRIBUTION = DistributionKind(is_life=False)
AGE = DistributionKind(is_life=True)
LIFE = DistributionKind(is_life=True, may_be_fixed=False)

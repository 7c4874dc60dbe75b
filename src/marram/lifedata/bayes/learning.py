"""Each group's Bayesian Weibull: which prior it gets, and what follows for its members."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import gammaincinv

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.hints import did_you_mean
from marram.lifedata.bayes.posterior import WeibullPosterior, central_life, posterior
from marram.lifedata.bayes.prior import (
    OVER_INTERVAL,
    OVER_OLDEST,
    STATED_SPREAD,
    USUAL_SHAPE,
    Belief,
    Experience,
    Knowledge,
    Library,
    Prior,
)
from marram.lifedata.bayes.rates import SharedRates
from marram.lifedata.bayes.sharing import SharedPrior, shared_prior
from marram.lifedata.data import Array, Group, Lives, Members, Records
from marram.lifedata.exposure import exposure
from marram.lifedata.parametric.validation import screen_lengths
from marram.lifedata.wording import amount
from marram.wording import first_few, name_key, round_significant

_CONFLICT = math.log(30)  # how much likelier the default prior must make the records, to warn
_BORROWS_UP_TO = 100  # failures, past which other groups would change nothing
NO_LIVES = Lives.of([])


@dataclass(frozen=True, eq=False)
class Learnt:
    """One group's posterior."""

    group: Group
    lives: Lives
    posterior: WeibullPosterior
    borrowed: Experience | None  # from a library
    kind: str | None  # its name in a library, if not its group's
    warnings: tuple[str, ...]

    @property
    def oldest(self) -> float:
        """The greatest age on record, here or in the library; with none, the prior's own."""
        seen = max(self.lives.oldest, self.borrowed.oldest if self.borrowed else 0.0)
        return seen or self.posterior.prior.age.median

    @cached_property
    def life(self) -> Distribution:
        return central_life(self.posterior.sample, self.oldest)

    def counts(self, members: Members) -> tuple[Array, Array]:
        """Return each member's failures, and its share of all of them if the members were alike."""
        lives, size = self.lives, len(members.names)
        ended = np.where(lives.bracketed, (lives.lower + lives.upper) / 2, lives.lower)
        hazards = lives.count * (self.life.log_sf(lives.entry) - self.life.log_sf(ended))
        expected = np.bincount(members.labels, hazards, size) / max(hazards.sum(), 1e-300)
        failures = np.bincount(members.labels, lives.count * ~lives.suspended, size)
        return failures.astype(float), expected * lives.failures

    def of_member(self, name: str) -> "MemberPosterior":
        """Return the posterior of one vessel or machine."""
        for members in self.group.members:
            keys = [name_key(each) for each in members.names]
            if name_key(name) in keys:
                counts, at = self.counts(members), keys.index(name_key(name))
                failures, expected = (float(each[at]) for each in counts)
                return MemberPosterior(self, SharedRates.relative(*counts), failures, expected)
        names = [name for members in self.group.members for name in members.names]
        remedy = f"Use one of: {first_few(names)}." if names else "They name only one, or none."
        raise MarramError(f'The records have no vessel or machine "{name}".', remedy)

    def experience(self) -> Experience:
        """Return the posterior as a prior for another ship, which may differ as vessels do."""
        sample, lives = self.posterior.sample, self.lives
        shapes, scales = np.array(sample.parameters)
        # At one share failed, the age is independent of the shape, as a prior takes it to be.
        moments = np.cov([np.log(shapes), np.log(scales), 1 / shapes])[0]
        level = min(max(-moments[1] / moments[2], -7.0), 1.0)
        share = round_significant(-math.expm1(-math.exp(level)))
        shape, age = (
            Belief.between(*np.quantile(each, (0.05, 0.95)).tolist())._replace(
                median=float(np.median(each))
            )
            for each in (shapes, sample.quantile(share))
        )
        vessels = [members for members in self.group.members if members.are_vessels]
        counts = self.counts(vessels[0]) if vessels else (np.zeros(1), np.zeros(1))
        apart = SharedRates.relative(*counts).log_variance / shape.median**2
        age = age._replace(spread=max(math.sqrt(age.spread**2 + apart), 0.05))
        shape = shape._replace(spread=max(shape.spread, 0.05))
        before = self.borrowed or Experience(self.posterior.prior)
        return Experience(
            Prior(shape, age, share),
            before.failures + lives.failures,
            before.suspensions + lives.suspensions,
            before.exposure + exposure(lives),
            max(before.oldest, lives.oldest),
        )


@dataclass(frozen=True, eq=False)
class MemberPosterior:
    """A member has its group's shape, and a failure rate that is some multiple of the group's."""

    learnt: Learnt
    rates: SharedRates
    failures: float
    expected: float

    def draws(self, count: int) -> Array:
        shapes, scales = self.learnt.posterior.draws(count).T
        lives, drawn = self.learnt.lives, Distribution("weibull", (shapes, scales))
        # The more failures a draw gives the whole group, the fewer it leaves to be explained.
        pivot = float(np.median(lives.lower[~lives.suspended])) if lives.failures else lives.oldest
        pivot = pivot or lives.oldest
        expected = self.expected * drawn.log_sf(pivot) / self.learnt.life.log_sf(pivot)
        turns = np.outer(np.sqrt([2, 3]), np.arange(1, count + 1)) % 1
        alike = self.rates.shapes[np.searchsorted(self.rates.weights.cumsum(), turns[0] * 0.9999)]
        factors = gammaincinv(alike + self.failures, turns[1]) / (alike + expected)
        return np.column_stack([shapes, scales * np.maximum(factors, 1e-6) ** (-1 / shapes)])


class Learner:
    """Learns the lives of one set of records, whose groups lend each other what they can."""

    def __init__(self, records: Records, *, in_intervals: bool = False):
        self.records, self.in_intervals = records, in_intervals

    @cached_property
    def shared(self) -> SharedPrior | None:
        groups = [g.lives for g in self.records.groups if g.lives and _tells(g.lives)]
        return shared_prior(groups, in_intervals=self.in_intervals)

    def learn(self, group: Group, known: Knowledge) -> Learnt:
        """Return a group's posterior, or raise MarramError if its lives can't be used."""
        lives = group.lives or NO_LIVES
        if len(lives):
            screen_lengths(lives)
        kind, warnings = self._kind(group, known)
        borrowed = known.library.lent(kind) if known.library and kind else None
        if not (lives.oldest or borrowed or known.b10 or known.design_life):
            remedy = "Give records, a library that has this kind, a B10 or a design life."
            raise MarramError("Nothing says how long this item lasts.", remedy)
        default = self._default(lives, known)
        prior = _stated(borrowed.prior if borrowed else default, known)
        found = posterior(lives, prior)
        if prior != default and lives.oldest:
            weak = _weak(lives, None, self.records.unit)
            if posterior(lives, weak).evidence - found.evidence > _CONFLICT:
                warnings.append(
                    "The records contradict the prior that was given, and the life is a compromise "
                    "between them. Check the prior and its units, or leave it out."
                )
        return Learnt(group, lives, found, borrowed, kind or known.kind, tuple(warnings))

    def library(self, learnt: Mapping[str, Learnt], before: Library | None) -> Library:
        """Return what has been learnt, added to the library that it started from."""
        before = before or Library({})
        kinds = dict(before.kinds)
        for name, each in learnt.items():
            kinds[each.kind or name] = each.experience()
        checksums = filter(None, (each.sha256 for each in self.records.readings))
        return Library(
            kinds,
            self.records.unit,
            before.other_shape or (self.shared.shape if self.shared else None),
            tuple(dict.fromkeys([*before.vessels, *self.records.vessels])),
            tuple(dict.fromkeys([*before.checksums, *checksums])),
        )

    def _default(self, lives: Lives, known: Knowledge) -> Prior:
        prior = _weak(lives, known.interval, self.records.unit)
        if lives.oldest and lives.failures <= _BORROWS_UP_TO and (shared := self.shared):
            whence = f"what the {shared.groups:,} groups have in common"
            prior = replace(prior, shape=shared.shape, shape_from=whence)
            if shared.scale.spread < prior.age.spread or not known.interval:
                prior = replace(prior, age=shared.scale_for(lives), age_from=whence)
        if known.library and known.library.other_shape:
            whence = f"other kinds in {known.library.name}"
            prior = replace(prior, shape=known.library.other_shape, shape_from=whence)
        return prior

    def _kind(self, group: Group, known: Knowledge) -> tuple[str | None, list[str]]:
        """Return the group's entry in the library, if it has one, and warnings."""
        if (library := known.library) is None:
            return None, []
        if library.unit != self.records.unit:
            cause = (
                f"The lives are in {self.records.unit}, but {library.name} is in {library.unit}."
            )
            raise MarramError(cause, "Use a library in the same unit.")
        warnings, kinds = list(self._counted_twice(library)), library.kinds
        name = known.kind or group.name
        found = library.names.get(name_key(name))
        if found is None and name == "all" and len(kinds) == 1:
            found = next(iter(kinds))
        if found is not None:
            return found, warnings
        if known.kind or name == "all":
            cause = f'has no kind "{name}"' if known.kind else "has several kinds of machine"
            hint = did_you_mean(name, kinds) if known.kind else ""
            remedy = f'{hint}Give one of these as "kind": {first_few(kinds)}.'
            raise MarramError(f"{library.name} {cause}.", remedy)
        return None, [*warnings, f"{library.name} has no kind of this name, so it lends no life."]

    def _counted_twice(self, library: Library) -> Iterator[str]:
        if {each.sha256 for each in self.records.readings} & set(library.checksums):
            cause = f"{library.name} was made from these very records, which would count twice."
            raise MarramError(cause, "Leave out the library, or use one from other ships.")
        if self._vessels & set(map(name_key, library.vessels)):
            yield (
                f"{library.name} already holds records of a vessel named here. Any life that is in "
                "both counts twice, which makes the fit look surer than it is."
            )

    @cached_property
    def _vessels(self) -> set[str]:
        return set(map(name_key, self.records.vessels))


def _tells(lives: Lives) -> bool:
    try:
        screen_lengths(lives)
    except MarramError:
        return False
    return lives.oldest > 0


def _weak(lives: Lives, interval: float | None, unit: str) -> Prior:
    if interval:
        scale = Belief(OVER_INTERVAL.median * interval, OVER_INTERVAL.spread)
        whence = f"from the present interval of {amount(interval, unit)}"
        return Prior(USUAL_SHAPE, scale, age_from=whence)
    return Prior(USUAL_SHAPE, Belief(OVER_OLDEST.median * lives.oldest, OVER_OLDEST.spread))


def _stated(prior: Prior, known: Knowledge) -> Prior:
    if known.shape_range:
        prior = replace(prior, shape=Belief.between(*known.shape_range), shape_from="as given")
    for age, share, what in ((known.b10, 0.1, "B10"), (known.design_life, 0.5, "design life")):
        if age:
            belief = Belief(age, STATED_SPREAD)
            prior = replace(prior, age=belief, share=share, age_from=f"from the {what} given")
    return prior

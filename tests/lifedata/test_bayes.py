"""The Bayesian Weibull, what groups share, and libraries."""

import math
from pathlib import Path

import numpy as np
import pytest
from lifedata import worlds
from pytest import approx
from scipy import optimize, stats

import marram
from marram.cli import main
from marram.files.library import MAX_BYTES, load_library
from marram.files.study import read_study
from marram.lifedata.bayes.learning import NO_LIVES
from marram.lifedata.bayes.posterior import posterior
from marram.lifedata.bayes.prior import Belief, Prior
from marram.lifedata.bayes.rates import SharedRates, log_marginal
from marram.lifedata.data import Lives

pytestmark = pytest.mark.filterwarnings("error")
CASES = Path(__file__).parents[1] / "cases" / "lives"
PRIOR = Prior(Belief(2, 0.5), Belief(9000, 0.9), 0.1)
TAILS = (0.025, 0.5, 0.975)


def group(*args, **options):
    return marram.fit(*args, **options).groups["all"]


def life_of(folder, keys, more=""):
    study = read_study(f"marram: 1\ncomponents: {{pump: {{life: {keys}}}}}\n{more}", folder=folder)
    return study.components["pump"].modes["failure"].life


@pytest.mark.parametrize(
    "lives",
    [
        Lives.of([8000], [False], [25]),
        Lives.of([6400, 7500, 8000], [True, True, False], [1, 1, 28]),
        Lives.of([5200, 6900, 8800], entry=[0, 3000, 8000]),
        Lives.between(
            [0, 2000, 4000, 8000], [2000, 4000, 8000, np.inf], [1, 2, 5, 20], [0, 0, 900, 500]
        ),
    ],
    ids=["no failures", "suspensions", "late entry", "intervals"],
)
def test_the_posterior_matches_importance_sampling_with_scipy(lives):
    rng = np.random.default_rng(1)
    shapes, b10 = rng.lognormal(np.log([[2], [9000]]), [[0.5], [0.9]], (2, 400_000))
    life, logs = stats.weibull_min(shapes, scale=b10 / (-math.log(0.9)) ** (1 / shapes)), 0.0
    with np.errstate(all="ignore"):
        for low, high, count, entry in zip(
            lives.lower, lives.upper, lives.count, lives.entry, strict=True
        ):
            chance = life.pdf(low) if low == high else life.sf(low) - life.sf(high)
            logs = logs + count * (np.log(chance) - life.logsf(entry))
    weights = np.nan_to_num(np.exp(logs))
    found = posterior(lives, PRIOR)
    for own, theirs in ((found.sample.parameters[0], shapes), (found.sample.quantile(0.1), b10)):
        below = [weights[theirs < end].sum() / weights.sum() for end in np.quantile(own, TAILS)]
        assert below == approx(TAILS, abs=0.008)
    assert found.evidence == approx(
        math.log(weights.mean()) + lives.count @ (lives.exact * np.log(lives.lower + ~lives.exact)),
        abs=0.03,
    )


def test_with_no_records_the_posterior_is_the_prior():
    sample = posterior(NO_LIVES, PRIOR).sample
    scores = stats.norm.ppf(TAILS)
    assert np.quantile(sample.parameters[0], TAILS) == approx(2 * np.exp(0.5 * scores), rel=0.02)
    assert np.quantile(sample.quantile(0.1), TAILS) == approx(9000 * np.exp(0.9 * scores), rel=0.04)


@pytest.mark.parametrize(("shape", "scale"), [(0.4, 3.0), (7.0, 5e7)])
def test_many_failures_overrule_a_prior_that_is_far_out(shape, scale):
    # A complete sample's ln shape has a standard error of 0.78 / √n; ln scale, 1.05 / shape / √n.
    ages = scale * np.random.default_rng(2).weibull(shape, 50_000)
    likeliest, _, size = stats.weibull_min.fit(ages, floc=0)
    shapes, scales = posterior(Lives.of(ages), PRIOR).sample.parameters
    assert (np.median(shapes), np.median(scales)) == approx(
        (likeliest, size), rel=0.0047 / min(shape, 1)
    )
    assert np.log(shapes).std() == approx(0.78 / 50_000**0.5, rel=0.05)


def test_three_lives_are_too_few_to_tell():
    found = group(CASES / "three.csv")
    text = " ".join(found.verdict)
    assert found.ageing == "not_shown" and found.bayes.recommended
    assert "too few failures to tell" in text and found.bayes.prior.statement in text
    assert not any(words in text for words in ("wears out", "best support", "no ground"))
    assert found.fits[0].parameters == approx({"rate": 3 / 20_900})


@pytest.mark.parametrize("count", [3, 6])
def test_wear_out_is_claimed_of_exponential_lives_at_the_nominal_rate(count):
    said = worlds.share_said_to_wear_out(np.random.default_rng(3), count, np.inf, 500)
    assert 0 < said < 0.025 + 3 * math.sqrt(0.025 * 0.975 / 500)


def test_ranges_hold_the_true_life_about_as_often_as_they_claim():
    held = worlds.life_coverage(np.random.default_rng(4), 100, 25, True)
    assert min(held) > 0.95 - 3 * math.sqrt(0.95 * 0.05 / 100)


def test_a_prior_is_given_in_the_users_terms():
    ages, none = [3000] * 4, [False] * 4
    with pytest.raises(marram.MarramError, match="--interval"):
        marram.fit(ages, failed=none)
    prior = group(ages, failed=none, shape_range="2-4.5", b10="1 year").bayes.prior
    assert (prior.shape.low, prior.shape.value, prior.shape.high) == approx((2, 3, 4.5))
    assert (prior.share_failed, prior.age.low, prior.age.high) == approx((0.1, 4380, 17_520))
    assert group(ages, failed=none, design_life=90_000).bayes.median_life.value == approx(
        90_000, rel=0.02
    )
    assert (
        "present interval of 3,000 h"
        in group(ages, failed=none, interval=3000).bayes.prior.statement
    )


def test_a_prior_that_the_records_contradict_draws_a_warning():
    assert "contradict" in marram.fit(CASES / "mrr.csv", b10=90_000, shape_range=(2, 4)).warnings[0]
    assert "contradict" not in " ".join(marram.fit(CASES / "mrr.csv", b10=1200).warnings)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"shape_range": "4 to 2"}, "must rise"),
        ({"shape_range": "2"}, "isn't a range"),
        ({"shape_range": "2 to 101"}, "from 0.05 to 100"),
        ({"b10": 5, "design_life": 9}, "both given"),
        ({"b10": 0}, "outside the limits"),
        ({"b10": 5, "distribution": "weibull"}, "Leave out one"),
        ({"b10": 5, "limit": 3}, "--b10 is for lives"),
        ({"library": CASES / "two-failures.yaml"}, "isn't a library"),
    ],
)
def test_bad_priors_are_refused(options, said):
    with pytest.raises(marram.MarramError, match=said):
        marram.fit(CASES / "three.csv", **options)


@pytest.mark.parametrize("shapes", [(0.05, 0.06), (95, 100), (0.05, 100)])
@pytest.mark.parametrize("b10", [1e-6, 1e12])
def test_priors_at_their_limits_give_finite_figures(shapes, b10):
    bayes = group(CASES / "pumps.csv", shape_range=shapes, b10=b10).bayes
    assert 0 < bayes.b10.low <= bayes.b10.value <= bayes.b10.high < math.inf


def test_a_study_takes_the_bayesian_weibull_only_where_no_family_can_be_chosen(tmp_path):
    rng = np.random.default_rng(5)
    for name, ages in (("many", rng.lognormal(8, 1, 400)), ("steady", rng.exponential(900, 14))):
        (tmp_path / f"{name}.csv").write_text(
            "time (h),status\n" + "".join(f"{x},failed\n" for x in ages)
        )
    assert life_of(tmp_path, "{fit: many.csv}").type == "lognormal"
    assert marram.fit(tmp_path / "steady.csv").groups["all"].fits[0].distribution == "exponential"
    assert life_of(tmp_path, "{fit: steady.csv}").origin.prior
    assert (
        life_of(CASES, "{fit: pumps.csv}").named_parameters()
        == group(CASES / "pumps.csv").bayes.parameters
    )
    # Time in service over failures, as ever; and a repair time is no life.
    assert life_of(CASES, "{fit: pumps.csv, type: exponential}").parameters == approx((118_950,))
    text = "marram: 1\ncomponents: {p: {mtbf: 9, repair: {takes: {fit: three.csv}}}}"
    takes = read_study(text, folder=CASES).components["p"].modes["failure"].repair.takes
    assert takes.parameters == approx((20_900 / 3,))


def test_every_plan_has_the_life_that_the_base_plans_interval_gives():
    text = (CASES / "two-failures.yaml").read_text().replace("clock: age", "clock: calendar")
    text = text.replace("every: 8000 h", "every: 16000 h").replace(
        "  pump: {life", "  pump: {runs: 0.5, life"
    )
    study = read_study(text, folder=CASES)
    lives = {
        p.components["pump"].modes["failure"].life for p in (study, *study.alternatives.values())
    }
    assert lives == {study.intervals["pump"].life}
    assert "present interval of 8,000 h" in lives.pop().origin.prior
    assert "rests on a prior" in " ".join(marram.analyze(study).warnings)


def test_the_ten_pumps_of_gaver_and_o_muircheartaigh():
    # Empirical Bayes, and then α ~ Exp(1) and β ~ gamma(0.1, 1), as worked independently.
    failures = np.array([5, 1, 5, 14, 3, 19, 1, 1, 4, 22.0])
    hours = np.array([94.3, 15.7, 62.9, 126, 5.24, 31.4, 1.05, 1.05, 2.1, 10.5])
    top = optimize.minimize(
        lambda x: -log_marginal(failures, hours, *np.exp(x[:, None]))[0], [0, 0]
    )
    assert np.exp(top.x) == approx([0.8230, 1.2617], abs=2e-4)
    shapes, rates = (axis.ravel() for axis in np.meshgrid(*[np.geomspace(1e-3, 20, 120)] * 2))
    log_prior = np.log(shapes) - shapes + 0.1 * np.log(rates) - rates
    found = SharedRates.of(failures, hours, shapes, rates, log_prior)
    means = found.weights @ shapes, found.weights @ rates, found.means[0], found.means[-1]
    assert means == approx((0.6972, 0.9268, 0.0598, 1.9898), abs=2e-4)


def kinds(tmp_path, scales, count=25, seed=6):
    rng = np.random.default_rng(seed)
    machines = [worlds.Machine(3.0, scale, 5).served(rng, 8000, count) for scale in scales]
    worlds.write_kinds(tmp_path / "kinds.csv", machines)
    return machines, marram.fit(tmp_path / "kinds.csv", by="kind")


def errors(fits, machines):
    truths = [m.scale * (-math.log(0.9)) ** (1 / 3) for m in machines]
    return np.log([fit.bayes.b10.value / truth for fit, truth in zip(fits, truths, strict=True)])


def test_sisters_borrow_from_each_other(tmp_path):
    machines, result = kinds(tmp_path, [22_000] * 12)
    apart = [group(m.ages, failed=m.failed, interval=8000) for m in machines]
    together, alone = (
        np.abs(errors(fits, machines)).mean() for fits in (result.groups.values(), apart)
    )
    assert together < alone / 2


def test_unlike_kinds_are_left_apart(tmp_path):
    machines, result = kinds(tmp_path, [1500, 6000] * 3, count=8)
    assert np.abs(errors(result.groups.values(), machines)).max() < math.log(2)


def test_very_many_groups_are_compared_briefly_unless_asked(tmp_path, monkeypatch):
    monkeypatch.setattr("marram.lifedata.analysis.MOST_COMPARED", 2)
    _, result = kinds(tmp_path, [7000] * 3)
    assert {fit.distribution for fit in result.groups["K0"].fits} == {"weibull", "exponential"}
    whole = marram.fit(tmp_path / "kinds.csv", by="kind", all_families=True).groups["K0"]
    assert len(whole.fits) > 8 and whole.bayes.b10 == result.groups["K0"].bayes.b10


def test_three_warnings_lead_and_none_is_lost(tmp_path):
    _, result = kinds(tmp_path, np.geomspace(5000, 40_000, 10))
    own = [text for each in result.groups.values() for text in each.warnings]
    assert len(result.warnings) == 3 < len(own)
    assert all(text in " ".join(result.warnings + result.notes) for text in own)


def vessels(tmp_path, name="fleet.csv", failures=(("Aster", 1), ("Bryony", 1), ("Campion", 12))):
    rows = [
        f"{vessel},failed,{5000 + 100 * n}\n" if n < count else f"{vessel},suspended,8000\n"
        for vessel, count in failures
        for n in range(20)
    ]
    (tmp_path / name).write_text("vessel,status,time (h)\n" + "".join(rows))
    return tmp_path / name


def test_a_vessel_gets_a_rate_between_its_own_and_the_fleets(tmp_path):
    members = group(vessels(tmp_path)).members
    for name, member in members.items():
        own = member.failures / member.expected
        assert min(own, 1) < member.relative_rate.value < max(own, 1)
        failed = life_of(tmp_path, f"{{fit: fleet.csv, member: {name}}}").cdf(8000)
        assert (
            min(member.failures / 20, 14 / 60) < failed < max(member.failures / 20, 14 / 60) + 0.1
        )
    with pytest.raises(marram.MarramError, match="Aster, Bryony, Campion"):
        life_of(tmp_path, "{fit: fleet.csv, member: Astor}")


def test_a_library_gives_a_newbuilding_the_fleets_life_with_more_doubt(tmp_path):
    _, result = kinds(tmp_path, [12_000, 20_000], count=40)
    marram.write_library(result, tmp_path / "library.yaml")
    for name, fleet in result.groups.items():
        life = life_of(tmp_path, f"{{library: library.yaml, kind: {name.lower()}}}")
        sample = marram.fit([1.0], failed=[False], library=tmp_path / "library.yaml", kind=name)
        new, old = sample.groups["all"].bayes.b10, fleet.bayes.b10
        assert new.value == approx(old.value, rel=0.06) and new.low < old.low
        assert life.quantile(0.1) == approx(old.value, rel=0.25)
        assert f"{fleet.failures} failure" in life.origin.prior


def test_a_library_grows_ship_by_ship_and_loses_nothing(tmp_path):
    path, first = tmp_path / "library.yaml", vessels(tmp_path)
    marram.write_library(marram.fit(first), path)
    with pytest.raises(marram.MarramError, match="count twice"):
        marram.fit(first, library=path)
    other = vessels(tmp_path, "other.csv", [("Iris", 2)])
    with pytest.raises(marram.MarramError, match=r"would lose .* Aster"):
        marram.write_library(marram.fit(other), path)
    marram.write_library(marram.fit(other, library=path), path)
    library = load_library(path)
    assert (library.kinds["all"].failures, library.vessels[-2:]) == (16, ("Campion", "Iris"))
    again = marram.fit(vessels(tmp_path, "later.csv", [("iris", 3)]), library=path)
    assert "counts twice" in again.warnings[0]
    with pytest.raises(marram.MarramError, match="isn't a sound library"):
        (tmp_path / "study.yaml").write_text("marram: 1")
        marram.write_library(again, tmp_path / "study.yaml")


@pytest.mark.parametrize("name", ["no", "601.010", "null", "a: [b] #c", "<b>Δ/Γ</b>", "=1+1"])
def test_a_kinds_name_stays_text_in_a_library(tmp_path, name):
    table = {"kind": [name] * 3, "time (h)": [5, 6, 9], "failed": [True] * 3}
    marram.write_library(marram.fit(table, by="kind"), tmp_path / "library.yaml")
    assert list(load_library(tmp_path / "library.yaml").kinds) == [name]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("marram_library: 2\nkinds: {}", "Upgrade"),
        ("marram_library: 1\nkinds:\n  a: {shape: 2 to 3, share: 10%, by: 9 to 5}", "line 3.*rise"),
        ("marram_library: 1\nkinds:\n  a: {shape: 2 to 3, shar: 10%, by: 5 to 9}", '"share"'),
        ("marram_library: 1\nkinds: {}\n#" + " " * MAX_BYTES, "limit"),
    ],
    ids=["newer", "range", "key", "size"],
)
def test_a_bad_library_is_refused_with_its_line(tmp_path, text, said):
    (tmp_path / "library.yaml").write_text(text)
    with pytest.raises(marram.MarramError, match=said):
        load_library(tmp_path / "library.yaml")


def test_the_command_saves_a_library_and_gives_the_line_that_keeps_the_doubt(tmp_path, capsys):
    library, options = tmp_path / "fleet.yaml", ["--b10", "1 year", "--shape-range", "2-4"]
    with pytest.raises(SystemExit) as stop:
        main(["fit", str(CASES / "pumps.csv"), *options, "--save-library", str(library)])
    line = capsys.readouterr().out.split("life: ")[2].splitlines()[0]
    assert stop.value.code == 0 and load_library(library).kinds["all"].failures == 2
    same = group(CASES / "pumps.csv", b10=8760, shape_range=(2, 4)).bayes
    assert life_of(CASES, line).named_parameters() == same.parameters

"""`marram fit`, `marram.fit` and `{fit: …}`."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest

import marram
from marram.files.study import read_study

CASES = [
    pytest.param(path.parent / name, expected, id=name)
    for path in sorted((Path(__file__).parents[1] / "cases").glob("[fl]i*/expected.json"))
    for name, expected in json.loads(path.read_text(encoding="utf-8")).items()
]
CLEAN = {"shape": 1.72293, "scale": 4759.294}  # from cases/files/expected.json


@pytest.fixture
def groups(fit_command):
    def run(*words):
        code, out, err = fit_command(*words, "--json")
        assert code == 0, err
        return json.loads(out)["groups"]

    return run


@pytest.mark.parametrize(("path", "expected"), CASES)
def test_cases_give_their_fit_or_refusal(fit_command, groups, path, expected):
    options = ("--distribution", expected.get("distribution", "weibull"))
    if "refuse" in expected:
        code, out, err = fit_command(path, *options)
        assert (code, out) == (2, "")
        assert any(words in err.replace(str(path), "") for words in expected["refuse"])
        return
    group = groups(path, *options)["all"]
    found = group | group["fits"][0] | group["fits"][0]["parameters"]
    for key in expected.keys() - {"why", "distribution"}:
        assert found[key] == pytest.approx(expected[key], rel=1e-5)


def figures(group):
    fit = group["fits"][0]
    shape, scale = fit["parameters"]["shape"], fit["parameters"]["scale"]
    return [group["failures"], group["suspensions"], shape, scale, fit["log_likelihood"]]


def test_azure_events_match_a_profile_likelihood_and_lifelines(groups, reference_data):
    words = [reference_data / "records/azure-events.csv", "--by", "component"]
    words += ["--until", "2016-01-01 06:00", "--distribution", "weibull"]
    assert {name: figures(group) for name, group in groups(*words).items()} == {
        "comp1": pytest.approx([192, 619, 1.65806, 4213.03, -1813.668], rel=1e-5),
        "comp2": pytest.approx([259, 605, 1.50964, 3629.86, -2395.839], rel=1e-5),
        "comp3": pytest.approx([131, 678, 1.83805, 5099.81, -1276.399], rel=1e-5),
        "comp4": pytest.approx([179, 634, 1.88769, 4316.60, -1684.176], rel=1e-5),
    }
    late = groups(*words, "--since", "2015-01-01 06:00")
    assert figures(late["comp1"])[2:4] == pytest.approx([1.7263, 3447.4], rel=1e-4)


def test_chiller_orders_match_a_profile_likelihood_and_lifelines(groups, reference_data, saved):
    mapping = saved("codes: {FALSE: failure, TRUE: ignore}\nuntil: last\n", "chillers.yaml")
    path = reference_data / "records/all_wo_with_code_component_events.csv"
    found = figures(groups(path, "--mapping", mapping, "--distribution", "weibull")["all"])
    assert found == pytest.approx([673, 11, 0.56735, 1083.27, -5468.586], rel=1e-5)


def test_the_options_that_a_question_offers_answer_it_and_can_be_saved(
    fit_command, groups, cases, tmp_path
):
    path, mapping = cases / "files/ambiguous-censor.csv", tmp_path / "answers.yaml"
    (offer,) = (line for line in fit_command(path)[2].splitlines() if "(1 is censored" in line)
    options = shlex.split(offer.split("(")[0])
    first = groups(path, "--distribution", "weibull", *options, "--save-mapping", mapping)
    assert first["all"]["fits"][0]["parameters"] == pytest.approx(CLEAN, rel=1e-5)
    assert groups(path, "--distribution", "weibull", "--mapping", mapping) == first


@pytest.mark.parametrize("case", ["files/work-orders.csv", "life/intervals_over_decades.csv"])
def test_exported_lives_read_back_to_the_same_fit(groups, cases, tmp_path, case):
    first = groups(cases / case, "--distribution", "weibull", "--lives", tmp_path / "lives.csv")
    again = groups(tmp_path / "lives.csv", "--distribution", "weibull")
    assert figures(again["all"]) == pytest.approx(figures(first["all"]), rel=1e-9)


def test_names_stay_text(fit_command, groups, saved, tmp_path):
    names = ["=SUM(A1)", "<script>", "$x_1$", "[red]", "Δ/Γ Νο.2"]
    rows = "".join(f"{name},{time},failed\n" for name in names for time in (10, 25, 30))
    words = ("--by", "group", "--distribution", "weibull")
    path, lives = saved("group,time,status\n" + rows), tmp_path / "lives.csv"
    out = fit_command(path, *words, "--lives", lives)[1]
    assert all(name in out for name in names)
    assert "\n'=SUM(A1),10," in lives.read_text(encoding="utf-8")
    assert list(groups(lives, *words)) == names


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--lives", "records.csv"], "never writes over"),
        (["--by", "grup"], "--by status"),
        (["--column", "tme=time"], 'Did you mean "time"'),
        (["--code", "failed"], "two parts"),
        (["--set", "dates=us"], "month-first"),
        (["--mapping", "records.csv"], "isn't a mapping"),
        (["absent.csv"], "no such file"),
    ],
)
def test_bad_options_are_refused(fit_command, saved, monkeypatch, words, message):
    path = saved(text := "time,status\n10,failed\n20,failed\n")
    monkeypatch.chdir(path.parent)
    code, _, err = fit_command("records.csv", *words)
    assert (code, path.read_text()) == (2, text)
    assert message in err


def test_a_mappings_faults_name_their_lines(fit_command, saved, cases):
    mapping = saved("by: Equipment\ncodes:\n  PM02: falure\nuntill: last\n", "ours.yaml")
    remarks = fit_command(cases / "files/work-orders.csv", "--mapping", mapping)[2]
    assert 'line 3: "falure"' in remarks
    assert 'line 4: "untill"' in remarks


def test_lists_columns_and_frames_give_the_files_fit(cases):
    path = cases / "files/clean.csv"
    rows = [line.split(",") for line in path.read_text().split()[1:]]
    times, failed = [float(time) for time, _ in rows], [status == "failed" for _, status in rows]

    def parameters(records, **options):
        result = marram.fit(records, distribution="weibull", **options).to_dict()
        return result["groups"]["all"]["fits"][0]["parameters"]

    clean = pytest.approx(CLEAN, rel=1e-5)
    assert parameters(path) == clean
    assert parameters(times, failed=failed) == clean
    assert parameters(np.array(times), failed=np.array(failed)) == clean
    assert parameters({"life (days)": [t / 24 for t in times], "event": failed}) == clean
    pandas = pytest.importorskip("pandas")
    lives = pandas.to_timedelta(times, unit="h")
    assert parameters(pandas.DataFrame({"life": lives, "failed": failed})) == clean


def study_with(life, folder):
    return read_study(json.dumps({"marram": 1, "components": {"a": {"life": life}}}), root=folder)


def test_a_fit_in_a_study_keeps_its_origin(saved, tmp_path):
    # The exponential's mean is the total time over the failures, with variance mean² / failures.
    path = saved("kit,life (h),ended\nPump,10,a\nPump,30,a\nPump,20,b\nFan,5,a\n")
    mapping = saved("columns: {status: ended}\ncodes: {a: failure, b: suspension}", "map.yaml")
    spec = {"fit": path.name, "type": "exponential", "group": "pump", "mapping": mapping.name}
    study = study_with(spec, tmp_path)
    life = study.components["a"].modes["failure"].life
    assert life.to_study()["mean"] == pytest.approx(30)
    assert (life.origin.group, life.origin.failures, life.origin.suspensions) == ("Pump", 2, 1)
    assert life.origin.covariance[0][0] == pytest.approx(450)
    assert study.source.inputs == (str(path), str(mapping))
    for change, message in (
        ({"group": "Valve"}, 'no group "Valve"'),
        ({"fit": "../records.csv"}, "outside"),
        ({"mapping": {"columns": {"status": "ended"}}}, '{"codes": {"a": "failure"}}'),
    ):
        with pytest.raises(marram.MarramError, match=message):
            study_with(spec | change, tmp_path)


def test_a_study_refuses_lives_that_are_not_times(saved, tmp_path):
    saved("cycles,status\n10,failed\n20,failed\n")
    with pytest.raises(marram.MarramError, match="in cycles"):
        study_with({"fit": "records.csv"}, tmp_path)

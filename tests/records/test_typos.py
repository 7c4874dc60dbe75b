"""Records that can be read, but perhaps not as they were meant. Expected lives are by hand."""

import numpy as np
import pandas as pd
import pytest

import marram
from marram.files.study import read_study

JOBS = ("2020-01-01,P1,Overhaul", "2020-01-11,P1,Corrective", "2020-01-31,P1,Corrective")
ORDERS = "Date,Equipment,Job type\n" + "\n".join(JOBS)


def orders_with(heading, *cells):
    rows = (f"{job},{cell}" for job, cell in zip(JOBS, cells, strict=True))
    return f"Date,Equipment,Job type,{heading}\n" + "\n".join(rows)


@pytest.mark.parametrize(
    ("text", "said", "answer", "then"),
    [
        (
            "time (h),status\n950,failed\n3.400,failed",
            "set decimal to comma",
            {"decimal": "comma"},
            "950 3400",
        ),
        (
            ORDERS.replace("11,P1", "11,P-1"),
            '--set "names.P-1=P1"',
            {"names": {"P-1": "P1"}},
            "240 480",
        ),
        (
            ORDERS + "\n1970-01-01,P1,Overhaul",
            "no job from 1970-01-01 to 2020-01-01 (see records.csv, line 5)",
            {"since": "2020-01-01"},
            "240 480",
        ),
    ],
)
def test_a_warning_names_the_answer_that_mends_the_lives(read, lives, text, said, answer, then):
    until = {"until": "last"} if text.startswith("Date") else {}
    assert said in " ".join(read(text, **until).warnings)
    assert said not in " ".join(read(text, **until, **answer).warnings)
    assert lives(text, **until, **answer) == then


@pytest.mark.parametrize(
    ("text", "answer", "then"),
    [
        (
            "time (h),status,No. of units\n100,F,1\n300,S,2",
            {"count": "No. of units"},
            "100 300+ 300+",
        ),
        (orders_with("R/H at job", 1000, 1100, 1300), {"counter": "R/H at job"}, "100 200"),
        (orders_with("Job state", "Done", "Cancelled", "Done"), {"state": "Job state"}, "720"),
        (orders_with("Vessel code", "A", "B", "A"), {"vessel": ["Vessel code"]}, "480+ 720"),
        (orders_with("Sub component", "x", "y", "x"), {"part": ["Sub component"]}, "480+ 720"),
    ],
)
def test_an_unused_column_is_asked_about_but_a_stored_study_still_opens(
    read, lives, saved, text, answer, then
):
    until = {"until": "last"} if text.startswith("Date") else {}
    with pytest.raises(marram.MarramError) as refusal:
        read(text, **until)
    assert {"columns": answer} in [choice.sets for choice in refusal.value.faults[0].choices]
    assert lives(text, **until, columns=answer) == then
    life = "{fit: records.csv, type: exponential}"
    study = marram.load(saved(f"marram: 1\ncomponents:\n  a: {{life: {life}}}", "study.yaml"))
    assert any(
        next(iter(answer)) in warning and "Say which" in warning for warning in study.warnings
    )


def test_ordinary_further_columns_draw_no_warning(read):
    for heading in ("Description", "Labour hours", "Spare parts", "Ownership", "Parameter"):
        assert not read(orders_with(heading, 1, 2, 3), until="last").warnings


def test_units_by_row_that_the_heading_overrules_are_warned_of(read):
    (warning,) = read("hours,unit,status\n950,h,failed\n2,years,failed").warnings
    assert 'units under "unit" aren\'t used' in warning


def test_groups_that_a_spreadsheet_may_have_split_are_warned_of(read):
    (warning,) = read("time (h),status,sfi\n9,failed,601.010\n8,failed,601.01", by="sfi").warnings
    assert "taken to be different" in warning


def test_a_short_greek_name_is_warned_of_with_the_remedy(read):
    data = "time (h);status;machine\n950;failed;Δ/Γ Νο.2".encode("cp1253")
    assert "encoding=cp1253" in read(data, by="machine").warnings[0]
    records = read(data, by="machine", encoding="cp1253")
    assert (records.groups[0].name, records.warnings) == ("Δ/Γ Νο.2", ())


def test_a_thousands_comma_that_pushes_out_a_blank_cell_is_refused(read, lives):
    with pytest.raises(marram.MarramError, match=r'line 3.*"12,500" may be one number'):
        read("status,time (h),remarks\nfailed,950,\nfailed,12,500,\n")
    assert lives("status,time (h),job\nfailed,950,100,\nfailed,12,500,\n") == "12 950"


@pytest.mark.parametrize("text", ["codes: {PM: ignore}\ncodes: {}", "codes: {PM: end, pm: ignore}"])
def test_a_key_written_twice_in_a_mapping_is_refused(saved, text):
    with pytest.raises(marram.MarramError, match="written twice"):
        marram.fit(saved(ORDERS), mapping=saved(text, "mapping.yaml"))


def test_masked_lives_are_missing_and_series_must_line_up():
    masked = np.ma.array([100, 200, 300], mask=[0, 1, 0])
    group = marram.fit(masked, shape="2", at=np.int64(50)).groups["all"]
    assert (group.failures, group.exposure) == (2, 400)
    with pytest.raises(marram.MarramError, match="different indexes"):
        marram.fit(pd.Series([1, 2]), failed=pd.Series([True, False], index=[1, 0]))


@pytest.mark.parametrize("kind", [int, float])
def test_arrays_are_not_converted_cell_by_cell(kind):
    import cProfile
    import pstats

    def calls(rows):
        ages = np.arange(1, rows + 1).astype(kind)
        with cProfile.Profile() as profile:
            marram.fit(ages, failed=ages % 3 > 0, distribution="exponential")
        return pstats.Stats(profile).total_calls

    calls(10_000)  # imports
    assert calls(60_000) - calls(10_000) < 25_000


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([f"{n},failed,1,A\n{n}0,failed,1,B" for n in range(100, 600, 37)], "sources differ"),
        ([f"{n},failed,1,A\n{n},suspended,60,A" for n in range(100, 600, 37)], "by the oldest age"),
        (["100,failed,1,A", "300,failed,1,A"], "only 2 failures"),
    ],
)
def test_a_study_passes_on_the_doubts_about_its_fit(saved, rows, said):
    path = saved("time (h),status,count,vessel\n" + "\n".join(rows))
    text = "marram: 1\ncomponents: {a: {life: {fit: records.csv, type: exponential}}}"
    assert said in " ".join(read_study(text, folder=path.parent).warnings)


def test_names_apply_to_each_column_of_a_name_that_has_several(read, lives):
    text = orders_with("Code", "601.010", "601.01", "601.010")
    mapping = {"columns": {"item": ["Equipment", "Code"]}, "until": "last"}
    assert "taken to be different" in " ".join(read(text, **mapping).warnings)
    assert lives(text, **mapping, names={"601.01": "601.010"}) == "240 480"


def test_a_failure_with_no_date_of_removal_is_not_made_a_survivor(lives):
    text = "installed,removed,status\n2020-01-01,2020-01-11,failed\n2020-01-01,%s,failed"
    with pytest.raises(marram.MarramError, match=r"line 3.*no date of removal"):
        lives(text % "", until="2020-01-21")
    assert lives(text % "2020-03-01", until="2020-01-21") == "240 480+"

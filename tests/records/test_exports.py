"""Exports that must be read by what they hold.

The figures for tests/cases/exports came with those files, from a fit of the lives that each was
made from. Other expected lives are traced by hand.
"""

import re

import openpyxl
import pytest

import marram
from marram.files.records import words
from marram.files.records.job_words import action_of, event_of, subject_of
from marram.files.records.mapping import load_mapping
from marram.files.records.sisters import kind_of_machine
from marram.files.tables.periods import Period, parse_period, rewritten

REFERENCE = (3.806, 4696, 5, 4)


def weibull(path, **options):
    (group,) = marram.fit(path, distribution="weibull", **options).groups.values()
    return (*group.fits[0].parameters.values(), group.failures, group.suspensions)


def questions(path, **options):
    with pytest.raises(marram.MarramError) as refusal:
        marram.fit(path, **options)
    return refusal.value.faults


def likeliest(question):
    return question.choices[question.likeliest].sets


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, REFERENCE) for name in ("ref.csv", "norwegian.csv", "greek.csv", "compno.csv")),
        *((name, REFERENCE) for name in ("counter-rh.csv", "grouped.xlsx", "ditto.xlsx")),
        *((name, REFERENCE) for name in ("unplanned.csv", "tworow.xlsx")),
        ("machinery-location.csv", (4.458, 6853, 5, 2)),
    ],
)
def test_the_lives_of_each_layout(cases, name, expected):
    assert weibull(cases / "exports" / name) == pytest.approx(expected, rel=3e-4)


def test_counters_dates_states_and_greasing(cases, lives):
    folder = cases / "exports"
    assert lives((folder / "carried-out.csv").read_text()) == "2450 2825 3450 4250 4500 5000+ 5000+"
    assert lives((folder / "split-date.csv").read_text()) == "4080 5496 7344"
    assert weibull(folder / "maximo.csv")[0] == pytest.approx(2.59, abs=0.005)
    for name in ("sap_plain.csv", "sap_dlfl.csv", "tbc.csv"):
        (group,) = marram.fit(folder / name, distribution="exponential").groups.values()
        assert 1 / group.fits[0].parameters["rate"] == pytest.approx(8520, abs=5)


def test_unlike_machines_are_fitted_apart_and_sisters_together(cases, tmp_path):
    path = cases / "exports/eight-machines.xlsx"
    groups = marram.fit(path, distribution="weibull").groups
    assert list(groups) == [
        "Fresh Water Generator", "HFO Purifier", "LT FW Cooling Pump", "Main Air Compressor",
        "Main SW Cooling Pump",
    ]  # fmt: skip
    assert sum(group.failures for group in groups.values()) == 52  # counted in the sheet
    assert list(marram.fit(path, by="none", distribution="weibull").groups) == ["all"]
    joined = {"groups": {"722.010": "Pump", "Main SW Cooling Pump": "Pump"}}
    assert len(marram.fit(path, mapping=joined, distribution="weibull").groups) == 4
    (tmp_path / "h.xlsx").write_bytes(path.read_bytes())
    (tmp_path / "s.yaml").write_text("marram: 1\ncomponents: {a: {life: {fit: h.xlsx}}}")
    assert "are pooled as one life" in " ".join(marram.load(tmp_path / "s.yaml").warnings)


def test_a_life_table_of_unlike_machines_is_asked_about(read):
    text = "Equipment,time (h),status\nFuel pump 1,5,F\nFuel pump 2,6,F\nAir compressor,7,S\n"
    with pytest.raises(marram.MarramError, match="different kinds"):
        read(text)
    assert [g.name for g in read(text, by="sisters").groups] == ["Fuel pump", "Air compressor"]


def test_what_can_only_be_asked(cases):
    folder = cases / "exports"
    assert not any("length of each life" in f.cause for f in questions(folder / "time-is-date.csv"))
    notes = marram.fit(folder / "time-is-date.csv", accept=True).readings[0].notes
    assert any('"Time" is the date of each job' in note for note in notes)
    (question,) = questions(folder / "zero-life.csv")
    assert weibull(folder / "zero-life.csv", mapping=likeliest(question))[2:] == (3, 1)


def test_several_replacements_in_a_row(cases):
    from marram.files.records import read_records

    (group,) = read_records([cases / "exports/count-two.csv"], {}, True).records.groups
    assert [(h.failures / 24).tolist() for h in group.histories] == [[310, 520, 520], [450, 700]]


def test_units_in_a_column_a_format_or_a_second_row_of_headings(cases):
    for name in ("freq-unit.csv", "format-units.xlsx", "register-tworow.xlsx", "register-de.csv"):
        result = marram.best_intervals(cases / "exports" / name)
        first = next(iter(result.items.values()))
        assert not result.errors
        assert (first.current, first.yearly_saving) == pytest.approx((4380, 52.88), abs=0.005)
        assert first.interval == pytest.approx(3560, abs=5)
    assert result.items["Düse"]._task.planned_cost == 1200
    (error,) = marram.best_intervals(cases / "exports/bare-interval.csv").errors
    assert "line 2" in error and "Is 6 in hours, days or months?" in error


def test_a_bare_interval_far_below_the_life_is_asked_about(saved):
    heads = "goal,current,life.shape,life.scale (h),planned_cost,failure_cost\n"
    result = marram.best_intervals(
        saved(heads + "replacement,6,2,9000,1,5\nreplacement,6,2,20,1,5")
    )
    assert len(result.items) == len(result.errors) == 1 and "line 2" in result.errors[0]


def test_every_spelling_of_an_interval_in_a_register(cases):
    result = marram.best_intervals(cases / "exports/intervals.csv")
    assert [item.current for item in result.items.values()] == [
        4380, 4000, 2190, 4380, 8760, 4000, 4000, 8760, 17520, 4368, 2160, 730, 2190, 8760, 4380,
        4380, 12000, 4000, 4000, 4000, 21900, 21900,
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4000 h / 12 months", Period(4000, 8760)),
        ("Every 2 years or 12,000 running hours, whichever comes first", Period(12000, 17520)),
        ("alle 4.000 Betriebsstunden", Period(running=4000)),
        ("2,5 år", Period(calendar=21900)),
        *(
            (text, Period(calendar=21900))
            for text in ("2½ years", "2 years 6 months", "30M +/- 3M")
        ),
        *((text, Period(calendar=4380)) for text in ("Twice a year", "Every 6th month")),
        ("M12", Period(calendar=8760)),
        ("Half-yearly", Period(calendar=4380)),
        ("κάθε 6 μήνες", Period(calendar=4380)),
        *((text, None) for text in ("6", "Bi-weekly", "1 year 6 days", "500 starts", "0 h", "")),
    ],
)
def test_intervals_in_words(text, expected):
    assert parse_period(text) == expected


def test_an_interval_is_rewritten_in_its_own_unit_or_not_at_all():
    assert rewritten("4,000 R/H / 12 M", 8760, 13140) == "4,000 R/H / 18 M"
    assert rewritten("4,000 R/H / 12 M", 4000, 6000) == "6000 R/H / 12 M"
    assert rewritten("1 year", 8760, 13140) is rewritten("Yearly", 8760, 17520) is None


def test_results_go_inside_an_excel_table(cases, tmp_path):
    source = cases / "exports/excel-table.xlsx"
    for name in ("once.xlsx", "twice.xlsx"):
        marram.write_workbook(marram.best_intervals(source), source := tmp_path / name)
        sheet = openpyxl.load_workbook(source).active
        assert sheet.tables["Reg"].ref == sheet.dimensions
        assert sheet.tables["Reg"].column_names == [cell.value for cell in sheet[1]]


@pytest.mark.parametrize(
    ("code", "state"),
    [
        ("clsd cnf dlfl", "done"),
        ("crtd dlfl", "cancelled"),
        ("clsd ncmp", "cancelled"),
        ("rel pcnf", "open"),
        ("to be completed", "open"),
        ("completed, awaiting approval", "done"),
        ("to be cancelled", None),
        ("ikke utført", None),
    ],
)
def test_states(code, state):
    assert words.state_of(code) == state


def test_the_words_of_a_job():
    planned = {
        "Overhaul and test": "overhaul",
        "Inspect, renew if necessary": "if_needed",
        "Change lube oil": "oil_change",
        "Change oil filter": "renew",
        "Inspect heat exchanger": "inspect",
        "Ölwechsel": "oil_change",
        "Lagerwechsel": "renew",
    }
    assert {text: action_of(text).name for text in planned} == planned
    events = {
        "Check for leaks": "inspect",
        "Overhauled, no damage or leakage": "overhaul",
        "Grease line broken": "failure",
        "Seal leaking, renewed": "failure",
    }
    assert {text: event_of(text).name for text in events} == events
    assert subject_of("Belt snapped") == subject_of("Renew belts") == ["belt"]
    assert subject_of("Oil leak at L/H boom cyl") == ["boom", "cylinder"]


def test_sisters_differ_only_in_number_or_side():
    same = ["SW pump No.1", "No. 2 SW pump", "SW pump #3", "SW pump (P)", "721.001  SW pump stbd"]
    assert set(map(kind_of_machine, same)) == {"SW pump"}
    for name in ("Air compressor 30 bar", "CO2 system", "P-101", "440V switchboard"):
        assert kind_of_machine(name) == name


ROWS = [
    ("2021-01-01", "Overhaul", 1000), ("2021-02-01", "Corrective", 1400),
    ("2021-03-01", "Corrective", 1700), ("2021-04-01", "Overhaul", 2200),
]  # fmt: skip


def two_machines(headings, first, second):
    rows = [f"{d},{k},{h},{first}" for d, k, h in ROWS]
    rows += [f"{d[:-1]}9,{k},{h + 5000},{second}" for d, k, h in ROWS]
    return "\n".join([headings, *rows])


@pytest.mark.parametrize(
    ("headings", "first", "second", "asks"),
    [
        ("Wann,Art,Running hours,Was", "Bilge pump 1", "Bilge pump 2", False),
        ("Date,Job type,Stand,Equipment", "A", "B", True),
        ("Date,Job type,Running hours,Equipment,Navio", "Pump,Tern", "Pump,Skua", True),
        ("Date,Job type,Running hours,Equipment,Pos", "Pump,1", "Pump,2", True),
    ],
)
def test_unknown_headings_give_the_right_lives_or_a_question(saved, headings, first, second, asks):
    path = saved(two_machines(headings, first, second))
    if asks:
        assert "Assumed" in marram.fit(path, accept=True).warnings[0]
    group = marram.fit(path, distribution="exponential", accept=asks).groups["all"]
    assert group.fits[0].parameters["rate"] == pytest.approx(4 / 2400)


def test_readings_with_a_status_are_not_taken_for_lives(saved):
    rows = (f"{d},P,{h},{'failed' if k == 'Corrective' else 'running'}" for d, k, h in ROWS)
    (question, *_) = questions(saved("\n".join(["Date,Machine,Hours,Status", *rows])))
    assert likeliest(question)["layout"] == "orders"


def test_who_did_the_job_is_not_asked_about(lives):
    rows = (f"{d},P,{k},{who}" for (d, k, _), who in zip(ROWS, ["2/E", "3/E"] * 2, strict=True))
    assert lives("\n".join(["Date,Equipment,Job type,Wer", *rows])) == "672 744 744+"


def test_all_the_questions_come_at_once_and_their_answers_are_kept(saved, fit_command, tmp_path):
    path = saved(
        "Date,Asset,Order type,Description,Hours\n01/02/2021,A,Z1,Overhaul,100\n"
        "01/03/2021,A,Z2,Seal leaking,300\n01/04/2021,A,Z1,Greasing,400\n"
        "01/05/2021,A,Z2,Bearing seized,800\n"
    )
    code, _, said = fit_command(path)
    assert code == 2 and said.count("<- likeliest") == 4 and "There are 4 questions" in said
    typed = " ".join(re.findall(r"  (--.*?)  \(.*likeliest", said)).split()
    saving = ("--save-mapping", tmp_path / "ours.yaml", "--lives", tmp_path / "lives.csv")
    for options in (typed, ["--accept"], ["--mapping", tmp_path / "ours.yaml"]):
        assert fit_command(path, *options, *saving)[0] == 0
        assert re.findall(r"(\d+),failed", (tmp_path / "lives.csv").read_text()) == ["200", "500"]
    assert load_mapping(tmp_path / "ours.yaml")["words"] == {
        "overhaul": "renewal",
        "greasing": "ignore",
    }


def test_rules_from_free_text_are_shown_with_counts_and_examples(saved, lives):
    texts = ("Overhaul", "Seal leaking", "Grease bearings", "Shaft broken")
    text = "Date,Asset,Description\n" + "\n".join(
        f"{r[0]},A,{t}" for r, t in zip(ROWS, texts, strict=True)
    )
    (question,) = questions(saved(text))
    assert '"leaking": a failure (1 row, as in "Seal leaking")' in question.cause
    assert lives(text, **likeliest(question)) == "744 1416"
    assert lives(text, words={"grease": "renewal"}) == "672+ 744 744"


def test_a_title_above_the_headings_is_not_joined_to_them(lives):
    text = "Vessel: Tern,,Printed today,\nDate,Equipment,Job type,Running hours\n"
    assert lives(text + "\n".join(f"{d},A,{k},{h}" for d, k, h in ROWS)) == "300 400 500+"


def test_a_job_number_that_comes_round_is_no_order(lives):
    rows = (f"{d},A,Overhaul,{h},J7" for d, _, h in ROWS)
    assert lives("\n".join(["Date,Equipment,Job type,Counter,Job No.", *rows])) == "300+ 400+ 500+"


def test_grouping_an_interval_table_by_a_column_called_kind(read):
    groups = read("kind,lower,upper\nseal,1,2\nshaft,3,4\n", by="kind", unit="h").groups
    assert [group.name for group in groups] == ["seal", "shaft"]


def test_public_job_logs_match_their_reference_figures(reference_data):
    folder = reference_data / "records"
    mapping = {"codes": {"PM01": "failure", "PM02": "renewal", "others": "ignore"}, "until": "last"}
    found = weibull(folder / "excavators.csv", mapping=mapping)
    assert found[:2] == pytest.approx((0.7499, 91.87), rel=2e-4)
    parts = marram.fit(
        folder / "excavators.csv", mapping=mapping, by="part", distribution="weibull"
    )
    assert {"tooth", "hose", "pump", "engine"} <= set(parts.groups)
    found = weibull(folder / "edp-failures.csv", mapping={"all_failed": True})
    assert found == pytest.approx((0.882, 3154, 11, 0), rel=1e-3)
    assert marram.fit(folder / "Cylinder.txt", repairable=True).groups["all"].failures > 100


def test_a_newly_known_heading_gives_way_to_an_older_one(lives):
    rows = (f"{d},{d},A,A,{k},Engine,Y" for d, k, _ in ROWS)
    heads = "Date,Closed on,Equipment,Machinery,Job type,Job category,Planned"
    assert lives("\n".join([heads, *rows])) == "672 744 744+"

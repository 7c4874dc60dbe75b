"""A fleet's due list. Every time is fixed, and every date was counted by hand."""

import pytest
from simulation.support import study_of

import marram

MAJOR = {"do": "overhaul", "components": ["turbo"], "every": "1000 days", "clock": "elapsed"}


def fleet(ashore, aboard=0, **task):
    """Aster's overhaul is on day 40, 10 February, and Bryony's on day 70, 12 March."""
    major = MAJOR | {"first": "40 days", "parts": {"rotor": 1}, "takes": 10, "crew": "maker"}
    life = {"type": "weibull", "shape": 3, "scale": "9000 days"}
    return study_of(
        start="2027-01-01",
        components={"turbo": {"life": life, "repair": {"takes": 5, "parts": {"rotor": 1}}}},
        tasks={"major": major | task},
        parts={
            "rotor": {"price": 900, "exchange_cost": 70, "stock": aboard, "lead_time": "35 days"}
        },
        crews={"maker": {"size": 1, "shared": True}},
        costs={"off_hire": "10 per hour"},
        fleet={
            "vessels": {"Aster": {}, "Bryony": {"tasks": {"major": {"first": "70 days"}}}},
            "ashore": {"rotor": {"stock": ashore, "transfer": "4 days", "transfer_cost": 5}},
        },
    )


def orders(result):
    return sorted((o.vessel or "", o.order_by[5:], o.cost, o.from_store) for o in result.orders)


SENT = [("Aster", "02-06", 5, True), ("Bryony", "03-08", 5, True)]


@pytest.mark.parametrize(
    ("ashore", "dates"),
    [
        (2, ["02-06", "03-08"]),  # each as it is sent
        (1, ["02-01", "03-08"]),  # Bryony's must be on the shelf by day 66, so it goes on day 31
        (0, ["01-02", "02-01"]),
    ],
)
def test_the_store_orders_in_time_for_each_vessel(ashore, dates):
    result = marram.due(fleet(ashore), "6 months")
    assert [(job.vessel, job.date) for job in result.jobs] == [
        ("Aster", "2027-02-10"),
        ("Bryony", "2027-03-12"),
    ]
    assert orders(result) == [("", date, 70, False) for date in dates] + SENT
    assert sum(month.orders + month.work for month in result.budget) == 150


def test_the_store_orders_within_the_period_for_a_job_after_it():
    assert orders(marram.due(fleet(0), "32 days")) == [
        ("", d, 70, False) for d in ("01-02", "02-01")
    ]


def test_a_shared_crews_hours_are_the_fleets():
    months = marram.due(fleet(1), "90 days").man_hours
    own = [(m.vessel, m.planned, m.available) for m in months if m.crew == "maker"]
    assert own == [(None, 0, 31 * 8), (None, 10, 28 * 8), (None, 10, 31 * 8)]


def test_a_deferral_is_of_one_vessel():
    study = fleet(1, every="100 days", at_most="120 days")
    asked = ["bryony:major=10 days", "Aster:major:turbo=30 days"]
    first, second = marram.due(study, defer=asked, histories=200).deferrals
    assert (first.vessel, first.due, first.until) == ("Bryony", "2027-03-12", "2027-03-22")
    assert (first.forbidden, second.vessel, second.forbidden) == (False, "Aster", True)
    # It would seem to save, if the rotor ashore were sure to be there.
    assert first.verdict == "cant_tell" and "other vessels" in first.cautions[0]
    with pytest.raises(marram.MarramError, match="Aster, Bryony"):
        marram.due(study, defer="major=10 days")

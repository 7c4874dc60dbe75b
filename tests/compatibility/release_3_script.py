"""A program that reviews a maintenance system. It must always run: never edit it."""

from pathlib import Path

import marram

Path("jobs.csv").write_text(
    "Equipment,Job no.,Job title,Interval,Last done\nPump 1,7,Overhaul,12,2020-01-01\n"
)
Path("history.csv").write_text(
    "Equipment,Date,Job type,Cost\nPump 1,2020-01-01,Overhaul,500\nWinch,2020-06-01,Breakdown,90\n"
)
result = marram.review(
    "history.csv",
    "jobs.csv",
    off_hire="20000 per day",
    wage=40,
    today="2021-01-10",
    groups={"Pump 1": "Pumps"},
    mapping={"dates": "day-first"},
    accept=True,
)
assert isinstance(result, marram.ReviewResult)
(job,) = result.to_dict()["jobs"]
assert (job["line"], job["vessel"], job["component"], job["job"]) == (2, None, "Pump 1", "7")
assert (job["verdict"], job["current"], job["recommended"]) == ("no_evidence", 8760, 8760)
assert not job["yearly_saving"] and job["chance_of_saving"] is None
assert result.overdue[0].overdue_by == 240 and result.uncovered[0].component == "Winch"

(study,) = marram.write_study(result=result, folder="ship")
assert marram.load(study).horizon > 0
assert marram.fit([0, 900, 1500, 2000], accept=True).groups["all"].failures == 3

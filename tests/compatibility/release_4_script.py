"""A program that lists what falls due. It must always run: never edit it."""

from pathlib import Path

import marram

Path("ship.yaml").write_text("""
marram: 1
start: 2027-01-01
horizon: 1 year
components:
  dg: {counter: 5000 h, life: {type: weibull, shape: 3, scale: 9000 h}, repair: {cost: 900}}
tasks:
  major: {do: overhaul, components: [dg], every: 6000 h, clock: running, last_counter: 1400 h,
          parts: {kit: 1}, at_most: 6200 h}
parts:
  kit: {price: 70, stock: 0, lead_time: 10 days}
""")
result = marram.due(
    "ship.yaml", "6 months", defer={"major:dg": "300 h"}, histories=50, seed=2, threads=1
)
assert isinstance(result, marram.DueResult)
data = result.to_dict()
(job,), (order,), (deferral,) = data["jobs"], data["orders"], data["deferrals"]
assert (job["task"], job["component"], job["date"]) == ("major", "dg", "2027-04-11")
assert (order["part"], order["quantity"], order["order_by"]) == ("kit", 1, "2027-04-01")
assert deferral["forbidden"] and deferral["with_deferral"]["chance_of_failure"]["value"] >= 0
assert marram.due(marram.load("ship.yaml"), within=240, defer="major=1 week").jobs == ()

marram.write_calendar(result=result, path="due.ics")
assert "DTSTART;VALUE=DATE:20270411" in Path("due.ics").read_text()
assert marram.simulate("ship.yaml", histories=2).start == "2027-01-01"
assert marram.trace("ship.yaml", 1)[0].date.startswith("2027-")

"""A due list as an iCalendar file (RFC 5545), with an all-day event for each line."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event

from marram.planning.due.results import DueResult
from marram.report.due.naming import Names, date_range, together
from marram.report.due.tables import job_note, order_note
from marram.report.formats import day, money, one_line, printable
from marram.version import __version__
from marram.wording import listed, number

_Line = tuple[tuple[object, ...], str, str, list[str]]  # what it is, its date, title and details


def calendar_bytes(result: DueResult) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", f"-//Marram//Marram {__version__}//EN")
    calendar.add("version", "2.0")
    stamp = datetime.fromisoformat(result.start).replace(tzinfo=UTC)  # so the bytes repeat
    for identity, when, title, details in _lines(result, Names(result._study)):
        event, first = Event(), date.fromisoformat(when)
        # The same job keeps its id, so a later import moves it and doesn't add a second.
        event.add("uid", hashlib.sha256(ascii((result.name, *identity)).encode()).hexdigest()[:32])
        event.add("dtstamp", stamp)
        event.add("dtstart", first)
        event.add("dtend", first + timedelta(days=1))
        event.add("summary", one_line(title, 200))
        event.add("description", printable("\n".join(filter(None, [*details, result.name]))))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    data: bytes = calendar.to_ical()
    return data


def _lines(result: DueResult, names: Names) -> Iterator[_Line]:
    for jobs in together(job for job in result.jobs if job.times == 1):
        job, ids = jobs[0], [each.component for each in jobs]
        own = names.of(job.vessel)
        title = ("Overdue: " if job.overdue else "") + own.job(job.task, ids)
        span, hours = date_range(job), job.man_hours * len(jobs)
        details = [
            f"On: {own.machines(ids, most=50)}",
            f"Likely range: {span}" if span else "",
            f"Man-hours: {number(hours, digits=3)}" if hours else "",
            job_note(job),
        ]
        yield ("job", job.vessel, job.task, job.component, job._number), job.date, title, details
    placed: Counter[tuple[object, ...]] = Counter()
    for docking in (each for each in result.dockings if each.in_period):
        placed[key := ("docking", docking.vessel)] += 1
        title = names.of(docking.vessel).aboard(docking.phase.replace("_", " ").capitalize())
        yield (*key, placed[key]), docking.date, title, []
    for order in result.orders:
        placed[same := ("order", order.vessel, order.part)] += 1
        own = names.of(order.vessel)
        details = [
            f"For: {listed(own.tasks[id] for id in order.tasks)}" if order.tasks else "",
            f"Needed by: {day(order.needed_by)}" if order.needed_by else "",
            f"Cost: {money(order.cost, result.currency)}" if order.cost else "",
            order_note(order),
        ]
        title = f"Order {order.quantity:,} × {names.ordered(order)}"
        yield (*same, placed[same]), order.order_by, title, details

"""A study's document → its checked plan, with the alternatives."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace

from marram.errors import Fault, MarramError
from marram.model import Study
from marram.model.fleet import ships_of, within_ship
from marram.schema.document import Map
from marram.schema.limits import MAX_ALTERNATIVES, MAX_EXPANDED, MAX_FAULTS
from marram.schema.maps import named_entries, not_a_map
from marram.schema.plans.fleet import read_with_fleet
from marram.schema.plans.source import PlanSource
from marram.schema.plans.typos import warn_of_unused_additions
from marram.schema.reading import Reading, TooMuch, Value, warnings_from
from marram.schema.sections.study import FORMAT, NOT_IN_ALTERNATIVES, STUDY
from marram.wording import quoted

HOW_TO_BEGIN = (
    f'Begin the study with the line "marram: {FORMAT}". "marram example" lists some to copy.'
)


def read_document(document: Map, source: PlanSource, reading: Reading, content: str) -> Study:
    """Return the study, or refuse it with all its faults. `content` goes into its checksum."""
    paths = (within_ship(list(map(str, fault.place.path))) for fault in reading.faults)
    if any(path[:1] == ("tables",) for path in paths):
        # Without its tables, every id in the study would seem wrong too.
        raise MarramError(_in_order(reading))
    with stopping_at_limits(reading):
        top = Value(document, None, reading)
        if document.get("marram") not in (str(FORMAT), f"{FORMAT}.0"):
            top.at("marram").fail("The format number is missing or wrong.", HOW_TO_BEGIN)
        study = read_with_fleet(document, source, reading)
        assert isinstance(study.source, PlanSource)
        past, vessels = study.source.past_overhauls, study.source.vessels
        shared = replace(source, past_overhauls=past, vessels=vessels)
        alternatives = _alternatives(study, document, shared, reading)
    if reading.faults:
        raise MarramError(_in_order(reading))
    checksum = source.files.checksum(content)
    inputs = tuple(dict.fromkeys([*source.inputs, *source.files.paths()]))

    def signed(plan: Study) -> Study:
        return replace(plan, source=replace(plan.source, checksum=checksum, inputs=inputs))

    return replace(
        signed(study),
        alternatives={name: signed(plan) for name, plan in alternatives.items()},
        warnings=tuple(warnings_from(reading.notices)),
    )


@contextmanager
def stopping_at_limits(reading: Reading) -> Iterator[None]:
    """Report the faults met so far along with a limit that stops the reading."""
    try:
        yield
    except TooMuch as stop:
        raise MarramError([*_in_order(reading), *stop.faults]) from None


def _alternatives(
    study: Study, document: Map, source: PlanSource, base: Reading
) -> dict[str, Study]:
    """Read each alternative, and pass on to `base` what is wrong only in that one."""
    section = Value(document, None, base).at("alternatives")
    if isinstance(section.raw, Map) and len(section.raw) > MAX_ALTERNATIVES:
        cause = f"The study is over the limit of {MAX_ALTERNATIVES:,} alternatives."
        raise TooMuch(cause, 'Let "optimize" search them instead.', section.place)
    # Each will cost about what the base plan did, so a hopeless number is refused at once.
    base.afford(
        len(list(section.entries())) * (MAX_EXPANDED - base.allowance.values) // 2, section.mark
    )
    plain = document.without("alternatives", "optimize")
    faults, notices = set(base.faults), set(base.notices)
    plans = {}
    for name, entry in named_entries(section):
        if (changes := _changes(entry)) is None:
            continue
        reading = Reading(base.file, base.files, base.allowance)
        try:
            plan = read_with_fleet(STUDY.merge(plain, changes), source, reading)
        finally:
            for fault in [fault for fault in reading.faults if fault not in faults][:MAX_FAULTS]:
                base.add(_blamed(fault, name))
        plans[name] = replace(plan, warnings=tuple(warnings_from(reading.notices)))
        if not base.faults and len(ships_of(plan)) != len(ships_of(study)):
            entry.warn("The costs of different numbers of vessels can't fairly be compared.")
        if changes and not base.faults and _same_plan(plan, study):
            entry.warn("This changes nothing: the plan is the same as the study's own.")
        elif not base.faults:
            warn_of_unused_additions(entry, plain, plan)
        for notice in reading.notices:
            if notice not in notices:
                own = notice.where.startswith(f"alternatives.{name}.")
                where = notice.where if own else f"{notice.where} in {quoted(name)}"
                base.notices[replace(notice, where=where)] = None
    return plans


def _same_plan(one: Study, other: Study) -> bool:
    compared = (field.name for field in fields(Study) if field.compare and field.name != "optimize")
    return all(getattr(one, name) == getattr(other, name) for name in compared)


def _changes(entry: Value) -> Map | None:
    if not isinstance(entry.raw, Map):
        entry.relay(not_a_map(entry, "{tasks: ...}"))
        return None
    changes = STUDY.spelt(entry.raw)
    entry = Value(changes, entry.mark, entry.reading)
    for key in [key for key in NOT_IN_ALTERNATIVES if key in changes]:
        entry.at(key).fail(f'An alternative can\'t change "{key}".', "Move it to the top level.")
    for key, value in entry.at("simulation").entries():
        if key in ("histories", "seed", "curve_step", "after_horizon"):
            value.fail(f'All plans share one "{key}".', "Move it to the study's own settings.")
    if "horizon" in changes:
        entry.at("horizon").warn("Costs over different horizons can't fairly be compared.")
    return changes.without(*NOT_IN_ALTERNATIVES)


def _blamed(fault: Fault, name: str) -> Fault:
    if fault.place.path[:2] == ("alternatives", name):
        return fault
    return replace(fault, cause=f"In the alternative {quoted(name)}: {fault.cause}")


def _in_order(reading: Reading) -> list[Fault]:
    def position(fault: Fault) -> tuple[bool, str, str, int]:
        place = fault.place
        return place.file != reading.file, place.file or "", place.sheet or "", place.line or 0

    return sorted(reading.faults, key=position)

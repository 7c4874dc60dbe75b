"""The values that a study holds, each with the declaration of its key."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, reduce
from typing import Any, NamedTuple

from marram.distributions import Distribution
from marram.model import Study
from marram.schema.key import Key, Support
from marram.schema.maps import Record
from marram.schema.sections.plan import PLAN  # which declares every record

ModelPath = tuple[str, ...]  # attributes and ids, from the study down


class Setting(NamedTuple):
    """What one entry of the model holds for one key."""

    path: ModelPath
    name: str
    key: Key
    value: Any
    is_default: bool


def settings(data: Any, wanted: Callable[[Key], object]) -> Iterator[Setting]:
    """Yield the settings of a study or entry and of all inside it, less any that don't apply."""

    @cache
    def visited(record: Record) -> list[tuple[str, Key, bool]]:
        keys = ((name, record.keys[name]) for name in record.defaults)
        return [
            (name, key, bool(wanted(key)))
            for name, key in keys
            if wanted(key) or key.kind.has_records
        ]

    def walk(entry: Any, path: ModelPath) -> Iterator[Setting]:
        if record := PLAN.of_model.get(type(entry)):
            for name, key, shown in visited(record):
                setting = _setting(entry, record, name, path)
                if shown and _applies(key, entry):
                    yield setting
                if key.kind.has_records and setting.value:
                    yield from walk(setting.value, setting.path)
        elif isinstance(entry, Mapping | tuple):
            for id, inner in entry.items() if isinstance(entry, Mapping) else enumerate(entry):
                yield from walk(inner, (*path, str(id)))

    return walk(data, ())


def own_settings(entry: Any) -> list[Setting]:
    """Return all the settings of one entry, without those of the entries inside it."""
    record = PLAN.of_model[type(entry)]
    names = (name for name in record.defaults if _applies(record.keys[name], entry))
    return [_setting(entry, record, name, ()) for name in names]


def _setting(entry: Any, record: Record, name: str, path: ModelPath) -> Setting:
    key = record.keys[name]
    field = key.field or (name,)
    value = reduce(getattr, field, entry)
    return Setting(path + field, name, key, value, value == record.defaults[name])


def _applies(key: Key, entry: Any) -> bool:
    return key.applies is None or key.applies(entry)


def unsupported(study: Study, by: Support) -> Iterator[Setting]:
    """Yield what a study sets, though the key isn't declared as supported `by` an analysis."""
    found = settings(study, lambda key: by not in key.support)
    return (setting for setting in found if not setting.is_default)


def fitted(study: Study) -> Iterator[Setting]:
    """Yield the distributions of a study that are fitted to records."""
    found = settings(study, lambda key: key.kind.measure == "duration")
    return (each for each in found if isinstance(each.value, Distribution) and each.value.origin)

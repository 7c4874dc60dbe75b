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


def settings(data: Any, wanted: Callable[[Key], object], *, deep: bool = True) -> Iterator[Setting]:
    """Yield the settings of a study or entry in the order of their keys, less any that don't apply.

    If `deep`, the entries inside it are followed.
    """

    @cache
    def visited(record: Record) -> list[tuple[str, Key, bool, bool]]:
        keys = ((name, record.keys[name]) for name in record.defaults)
        found = [
            (name, key, bool(wanted(key)), deep and key.kind.has_records) for name, key in keys
        ]
        return [each for each in found if each[2] or each[3]]

    def walk(entry: Any, path: ModelPath) -> Iterator[Setting]:
        if record := PLAN.of_model.get(type(entry)):
            for name, key, shown, followed in visited(record):
                field = key.field or (name,)
                value = reduce(getattr, field, entry)
                if shown and (key.applies is None or key.applies(entry)):
                    yield Setting(path + field, name, key, value, value == record.defaults[name])
                if followed and value:
                    yield from walk(value, path + field)
        elif isinstance(entry, Mapping | tuple):
            for id, inner in entry.items() if isinstance(entry, Mapping) else enumerate(entry):
                yield from walk(inner, (*path, str(id)))

    return walk(data, ())


def unsupported(study: Study, by: Support) -> Iterator[Setting]:
    """Yield what a study sets, though the key isn't declared as supported `by` an analysis."""
    found = settings(study, lambda key: by not in key.support)
    return (setting for setting in found if not setting.is_default)


def fitted(study: Study) -> Iterator[Setting]:
    """Yield the distributions of a study that are fitted to records."""
    found = settings(study, lambda key: key.kind.measure == "duration")
    return (each for each in found if isinstance(each.value, Distribution) and each.value.origin)

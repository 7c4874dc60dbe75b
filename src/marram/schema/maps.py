"""Maps in a study: records with known keys, and entries by id."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING
from dataclasses import fields as dataclass_fields
from functools import reduce
from typing import Any, ClassVar

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.schema.document import Map
from marram.schema.key import Key
from marram.schema.kinds import Kind, Schema
from marram.schema.reading import Value
from marram.units import format_duration
from marram.wording import quoted

SPELLINGS = {"idle_aging": "idle_ageing", "optimise": "optimize"}


class Keyed(Kind):
    """A map, which is merged key by key."""

    def spelt(self, raw: Map) -> Map:
        return raw

    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        """With `keep_nulls`, a deleted key stays as null, to delete it from a template too."""
        if not (isinstance(base, Map) and isinstance(over, Map)):
            return over
        merged, over = self.spelt(base).without(), self.spelt(over)
        deleted = set(merged.deleted | over.deleted)
        for key, raw in over.items():
            if raw is None and key in merged:
                deleted.add(key)
                if not keep_nulls:
                    del merged[key]
                    continue
            elif raw is not None and merged.get(key) is not None and (kind := self.inner(key)):
                under = kind.expanded(merged[key], merged.marks[key])
                raw = kind.merge(under, kind.expanded(raw, over.marks[key]), keep_nulls=keep_nulls)
            merged.put(key, raw, over.marks[key])
        merged.deleted = frozenset(deleted)
        return merged


class Fields(dict[str, Any]):
    """The keys of a record that were given and read well."""

    __slots__ = ("value",)
    value: Value

    def at(self, key: str) -> Value:
        return self.value.at(key)

    def given(self, *keys: str) -> list[str]:
        """Return those of `keys` that were written, well or not."""
        return [key for key in keys if self.value.raw.get(key) is not None]


class Record(Keyed):
    """A map with known keys. `check` sees even a faulty one; `build` only a sound one.

    `model` is the dataclass that it becomes. Each of its fields must hold a key, or be named in
    `other_fields`, so that no analysis can overlook one.
    """

    of_model: ClassVar[dict[type, "Record"]] = {}

    def __init__(
        self,
        keys: Mapping[str, Key],
        model: type | None = None,
        *,
        other_fields: Iterable[str] = (),
        check: Callable[[Fields], None] | None = None,
        build: Callable[[Fields], Any] | None = None,
        name: str | None = None,
    ):
        self.keys, self.model, self.name = keys, model, name
        self.required = tuple(name for name, key in keys.items() if key.required)
        self._check, self._build = check, build or (self.made if model else lambda found: found)
        self._replacing = {name: key.replaces for name, key in keys.items() if key.replaces}
        self.defaults: dict[str, Any] = {}  # of the keys that the model holds
        if model:
            self._find_defaults(model, set(other_fields))
            self.has_records, Record.of_model[model] = True, self

    def _find_defaults(self, model: type, others: set[str]) -> None:
        defaults = {
            field.name: field.default_factory()
            if callable(field.default_factory)
            else field.default
            for field in dataclass_fields(model)
            if field.name not in others
        }
        for name, key in self.keys.items():
            first, *rest = key.field or (name,)
            if first in defaults:
                default = reduce(getattr, rest, defaults[first])
                self.defaults[name] = None if default is MISSING else default
                others.add(first)
        if undeclared := defaults.keys() - others:
            raise TypeError(f"{model.__name__} has fields that no key declares: {undeclared}")

    def made(self, found: Mapping[str, Any], **more: Any) -> Any:
        """Return the model with the keys that it has fields for, and `more`."""
        assert self.model
        own = {k: v for k, v in found.items() if k in self.defaults and not self.keys[k].field}
        return self.model(**own | more)

    def default_in_words(self, name: str) -> str:
        """Return what leaving a key out means, or nothing if there is nothing to say."""
        key, default = self.keys[name], self.defaults.get(name)
        if key.default or key.kind.has_records or default in (None, "", (), {}):
            return key.default
        if isinstance(default, str):
            return f"`{default}`"
        if isinstance(default, bool):
            return str(default).lower()
        figure = default.mean() if isinstance(default, Distribution) else default
        return format_duration(figure) if key.kind.measure == "duration" else f"{figure:g}"

    def inner(self, key: str) -> Kind | None:
        known = self.keys.get(SPELLINGS.get(key, key))
        return known.kind if known else None

    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        if isinstance(base, Map) and isinstance(over, Map):
            for name, other in self._replacing.items():
                if over.get(name) is not None and other in base and other not in over:
                    base = base.without(other)
        return super().merge(base, over, keep_nulls=keep_nulls)

    def spelt(self, raw: Map) -> Map:
        for other, usual in SPELLINGS.items():
            if other in raw and usual in self.keys and usual not in raw:
                raw = raw.without(other).put(usual, raw[other], raw.marks[other])
        return raw

    def read(self, value: Value) -> Any:
        reading = value.reading
        if not isinstance(value.raw, Map):
            keys = list(self.required or self.keys)[:3]
            raise not_a_map(value, f"{{{', '.join(f'{key}: ...' for key in keys)}}}")
        # Copies of a template share its maps, and so are read once.
        key = id(self), id(value.raw)
        if key not in reading.memo:
            before = reading.failures
            reading.memo[key] = value.raw, None
            fields = self.fields(value)
            if self._check and not reading.partial:
                self._check(fields)
            if reading.failures == before:
                result = fields if reading.partial else self._build(fields)
                reading.memo[key] = value.raw, result if reading.failures == before else None
        elif reading.memo[key][1] is None:
            reading.failures += 1
        return reading.memo[key][1]

    def fields(self, value: Value) -> Fields:
        """Read each key of a map."""
        fields = Fields()
        fields.value = value = Value(self.spelt(value.raw), value.mark, value.reading)
        meant = self.refuse_unknown(value)
        for key, inner in value.entries():
            if inner.raw is not None and key in self.keys:
                if (result := self.keys[key].kind(inner)) is not None:
                    fields[key] = result
            elif key in self.keys and key not in self.required:
                _warn_if_blank(key, inner, value.raw)
        for key in () if value.reading.partial else self.required:
            if value.raw.get(key) is None and key not in meant:
                value.fail(f'"{key}" is missing.', self.keys[key].remedy)
        return fields

    def refuse_unknown(self, value: Value) -> list[str | None]:
        """Record each unknown key, and return the keys that were probably meant."""
        meant: list[str | None] = []
        for key in [key for key in value.raw if key not in self.keys]:
            at = value.at(key)
            if SPELLINGS.get(key) in self.keys:
                at.fail(f'"{key}" and "{SPELLINGS[key]}" are the same key.', "Keep one of them.")
            elif at.raw is None and ":" in key:
                at.fail(f"There is no key {quoted(key)}.", "Put a space after the colon.")
                meant.append(key.partition(":")[0])
            elif at.raw is None and key[:1].isdigit():
                remedy = "Write numbers with a decimal point and no thousands separator: 12500.5."
                at.fail(f"The comma before {quoted(key)} ends the value.", remedy)
            else:
                at.unknown("key", self.keys, key)
                meant.append(value.reading.nearest(key, self.keys))
        return meant

    def describe(self, definitions: Schema) -> Schema:
        properties = {
            name: {"description": key.plain_help, **or_null(key.kind.schema(definitions))}
            for name, key in self.keys.items()
        }
        properties |= {
            other: properties[key] for other, key in SPELLINGS.items() if key in self.keys
        }
        # Nothing is `required`: a template, a table or the base plan may supply any key.
        return {"type": "object", "properties": properties, "additionalProperties": False}


def _warn_if_blank(key: str, value: Value, parent: Map) -> None:
    if key not in parent.deleted:
        value.warn("This has no value and deletes nothing, so it is ignored.")


class Named(Keyed):
    """A map from ids to values of one kind.

    The ids are those of the section that it `defines`, or else references that `among` reads.
    """

    def __init__(self, kind: Kind, *, defines: str | None = None, among: Kind | None = None):
        self.kind, self._among = kind, among
        self.ids = (defines,) if defines else among.refers_to if among else ()
        self.measure, self.has_records = kind.measure, kind.has_records

    def inner(self, key: str) -> Kind:
        return self.kind

    def read(self, value: Value) -> dict[str, Any]:
        if not isinstance(value.raw, Map):
            raise not_a_map(value, "{id: ...}")
        results = {}
        for name, entry in named_entries(value):
            if self._among:
                self._among(Value(name, entry.mark, entry.reading))
            if (result := self.kind(entry)) is not None:
                results[name] = result
        return results

    def describe(self, definitions: Schema) -> Schema:
        return {"type": "object", "additionalProperties": or_null(self.kind.schema(definitions))}


class OneOrEach(Named):
    """One value for all, or a map with a value for each of some ids."""

    def read(self, value: Value) -> Any:
        return super().read(value) if isinstance(value.raw, Map) else self.kind.read(value)

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [self.kind.schema(definitions), super().describe(definitions)]}


def named_entries(value: Value) -> Iterable[tuple[str, Value]]:
    """Yield the entries of a map of ids, less those deleted. A null that deletes none is a slip."""
    for name, entry in value.entries():
        if not name.strip():
            entry.fail("An id is blank.", "Give the entry an id.")
        elif entry.raw is not None:
            yield name, entry
        elif name not in value.raw.deleted and not value.reading.partial:
            others = [key for key, raw in value.raw.items() if raw is not None]
            near = value.reading.nearest(name, others)
            entry.fail(
                f"{quoted(name)} has no value, and there is nothing of that name to delete.",
                f"Did you mean {quoted(near)}? If not, give it a value or take it out."
                if near
                else "Give it a value ({} if it needs no keys), or take it out.",
            )


def not_a_map(value: Value, example: str) -> MarramError:
    """Return the error for a list or a single value where keys are needed."""
    found = "a list" if isinstance(value.raw, list) else quoted(value.raw or "")
    remedy = f"Write {example}, or one key on each indented line, with a space after its colon."
    return MarramError(f"This must be a map of keys, not {found}.", remedy)


def or_null(schema: Schema) -> Schema:
    """Return `schema`, allowing the null that deletes a key."""
    return {"anyOf": [*schema.get("anyOf", [schema]), {"type": "null"}]}

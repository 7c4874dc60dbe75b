"""Maps in a study: records with known keys, and entries by id."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from marram.errors import MarramError
from marram.files.study.document import Map
from marram.files.study.reading import Value
from marram.files.study.values import Kind, Schema
from marram.wording import quoted

SPELLINGS = {"idle_aging": "idle_ageing", "optimise": "optimize"}


class _Keyed(Kind):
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


class Record(_Keyed):
    """A map with known keys. `check` sees even a faulty one; `build` only a sound one."""

    def __init__(
        self,
        keys: Mapping[str, tuple[Kind, str]],
        *,
        required: Iterable[str] = (),
        check: Callable[[Fields], None] | None = None,
        build: Callable[[Fields], Any] = lambda fields: fields,
        name: str | None = None,
    ):
        self.keys, self.required, self.name = keys, tuple(required), name
        self._check, self._build = check, build

    def inner(self, key: str) -> Kind | None:
        known = self.keys.get(SPELLINGS.get(key, key))
        return known[0] if known else None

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
                if (result := self.keys[key][0](inner)) is not None:
                    fields[key] = result
            elif key in self.keys and key not in self.required:
                _warn_if_blank(key, inner, value.raw)
        for key in () if value.reading.partial else self.required:
            if value.raw.get(key) is None and key not in meant:
                about = self.keys[key][1]
                value.fail(f'"{key}" is missing.', f"Add it: {about[:1].lower()}{about[1:]}")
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
            key: {"description": about, **or_null(kind.schema(definitions))}
            for key, (kind, about) in self.keys.items()
        }
        properties |= {
            other: properties[key] for other, key in SPELLINGS.items() if key in self.keys
        }
        # Nothing is `required`: a template, a table or the base plan may supply any key.
        return {"type": "object", "properties": properties, "additionalProperties": False}


def _warn_if_blank(key: str, value: Value, parent: Map) -> None:
    if key not in parent.deleted:
        value.warn("This has no value and deletes nothing, so it is ignored.")


class Named(_Keyed):
    """A map from ids to values of one kind. With `among`, the ids are themselves read."""

    def __init__(self, kind: Kind, *, among: Kind | None = None):
        self.kind, self._among = kind, among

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

"""Plain annotated classes that compiled code can use at the speed of C structs.

Python builds `Struct` objects and `arena` packs them, a word for each field. In compiled code a
struct is a bare pointer, so nothing is counted or allocated. There a link to no struct is false,
a list has a fixed length and no bounds check, and `is` compares two structs.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count
from types import UnionType
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate

Tally = Annotated[float, "tally"]  # read after each history, to be averaged
Bits = Annotated[Any, "bits"]  # unsigned, for random numbers

S = TypeVar("S", bound="Struct")
Constant = Annotated[S, "constant"]  # a link that no kernel changes, so it is loaded just once
_CLASSES: dict[str, type] = {}
_serial = count()


class Struct:
    """A struct. A field that is given no value is zero, false, empty or linked to nothing."""

    def __init_subclass__(cls) -> None:
        _CLASSES[cls.__name__] = cls

    def __init__(self, **values: object):
        self.__dict__ = values
        values["_serial"] = next(_serial)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            field = fields(type(self)).get(name)
            if field is None:
                raise AttributeError(name)
            return self.__dict__.setdefault(name, []) if field.is_list else 0


@dataclass(frozen=True)
class Field:
    """Where a field is in its struct, in words, and what it holds."""

    place: int
    hint: Any
    is_list: bool
    is_constant: bool

    @property
    def holds(self) -> Any:
        """The field's own kind, or that of a list's items."""
        hint = get_args(self.hint)[0] if self.is_list else self.hint
        return get_args(hint)[0] if get_origin(hint) is UnionType or self.is_constant else hint


@cache
def fields(kind: type) -> dict[str, Field]:
    """Return a class's fields, those of its bases first."""
    hints = get_type_hints(kind, include_extras=True)
    return {
        name: Field(place, hint, get_origin(hint) is list, "constant" in get_args(hint))
        for place, (name, hint) in enumerate(hints.items())
    }


_WORD = ir.IntType(64)
_POINTER = _WORD.as_pointer()


class _Link(types.Type):
    def __init__(self, struct: str):
        self.struct = struct
        super().__init__(struct)

    def can_convert_from(self, context: Any, other: Any) -> Any:
        derived = isinstance(other, _Link) and issubclass(
            _CLASSES[other.struct], _CLASSES[self.struct]
        )
        return Conversion.safe if derived or other == types.none else None


class _List(types.IterableType):
    """A pointer to the length, which the items follow."""

    def __init__(self, item: Any):
        self.item = item
        super().__init__(f"list[{item}]")

    @property
    def iterator_type(self) -> Any:
        return _Cursor(self.item)


class _Cursor(types.SimpleIteratorType):
    def __init__(self, item: Any):
        super().__init__(f"cursor[{item}]", item)


@extending.register_model(_Link)
@extending.register_model(_List)
class _PointerModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any):
        super().__init__(manager, kind, _POINTER)


@extending.register_model(_Cursor)
class _CursorModel(extending.models.StructModel):
    def __init__(self, manager: Any, kind: Any):
        members = [
            ("items", _List(kind.yield_type)),
            ("size", types.int64),
            ("index", types.EphemeralPointer(types.int64)),
        ]
        super().__init__(manager, kind, members)


def _numba_type(field: Field) -> Any:
    plain = {int: types.int64, float: types.float64, Tally: types.float64, bool: types.boolean}
    held = field.holds
    kind = types.uint64 if held == Bits else plain.get(held) or _Link(held.__name__)
    return _List(kind) if field.is_list else kind


def _tag_alias(builder: Any, access: Any, name: str) -> Any:
    """Tell LLVM that an access can't touch what goes by another name, so it reloads less."""
    module = builder.module
    kind = module.add_metadata([name, module.add_metadata(["marram"]), _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


def _slot(context: Any, builder: Any, start: Any, place: Any, kind: Any) -> Any:
    held = context.get_data_type(kind)
    return builder.bitcast(builder.gep(start, [place], inbounds=True), held.as_pointer())


def _load(context: Any, builder: Any, start: Any, place: Any, kind: Any, name: str) -> Any:
    data = _tag_alias(builder, builder.load(_slot(context, builder, start, place, kind)), name)
    return context.data_model_manager[kind].from_data(builder, data)


def _store(
    context: Any, builder: Any, start: Any, place: Any, kind: Any, name: str, value: Any
) -> None:
    data = context.data_model_manager[kind].as_data(builder, value)
    _tag_alias(builder, builder.store(data, _slot(context, builder, start, place, kind)), name)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _Link

    def generic_resolve(self, link: _Link, name: str) -> Any:
        field = fields(_CLASSES[link.struct]).get(name)
        return field and _numba_type(field)


def _field(link: _Link, name: str) -> tuple[Any, Any, str]:
    field = fields(_CLASSES[link.struct])[name]
    return _WORD(field.place), _numba_type(field), f"{name}@{field.place}"


@extending.lower_getattr_generic(_Link)
def _get_field(context: Any, builder: Any, link: _Link, struct: Any, name: str) -> Any:
    value = _load(context, builder, struct, *_field(link, name))
    if fields(_CLASSES[link.struct])[name].is_constant:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@extending.lower_setattr_generic(_Link)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    place, kind, alias = _field(signature.args[0], name)
    value = context.cast(builder, args[1], signature.args[1], kind)
    _store(context, builder, args[0], place, kind, alias, value)


@extending.lower_cast(_Link, _Link)
@extending.lower_cast(types.none, _Link)
def _convert(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return _POINTER(None) if source == types.none else value


@extending.type_callable(bool)
def _type_bool(context: Any) -> Any:
    return lambda value: types.boolean if isinstance(value, _Link | _List) else None


@extending.lower_builtin(bool, _Link)
def _is_linked(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return cgutils.is_not_null(builder, args[0])


@extending.lower_builtin(operator.is_, _Link, _Link)
def _is_same(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.icmp_unsigned("==", *args)


@extending.type_callable(len)
def _type_len(context: Any) -> Any:
    return lambda items: types.int64 if isinstance(items, _List) else None


@extending.lower_builtin(len, _List)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _load(context, builder, args[0], _WORD(0), types.int64, "len")


@extending.lower_builtin(bool, _List)
def _has_items(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.icmp_signed(">", _length(context, builder, signature, args), _WORD(0))


def _item(builder: Any, index: Any, kind: Any) -> tuple[Any, Any, str]:
    return builder.add(index, _WORD(1)), kind, f"list[{kind}]"


@extending.type_callable(operator.getitem)
def _type_getitem(context: Any) -> Any:
    return lambda items, index: items.item if isinstance(items, _List) else None


@extending.lower_builtin(operator.getitem, _List, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _load(context, builder, args[0], *_item(builder, args[1], signature.return_type))


@extending.type_callable(operator.setitem)
def _type_setitem(context: Any) -> Any:
    def typer(items: Any, index: Any, value: Any) -> Any:
        return types.none(items, types.int64, items.item) if isinstance(items, _List) else None

    return typer


@extending.lower_builtin(operator.setitem, _List, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _store(context, builder, args[0], *_item(builder, args[1], signature.args[2]), args[2])
    return context.get_dummy_value()


@extending.lower_builtin("getiter", _List)
def _iterate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cursor = context.make_helper(builder, signature.return_type)
    cursor.items = args[0]
    cursor.size = _length(context, builder, signature, args)
    cursor.index = cgutils.alloca_once_value(builder, _WORD(0))
    return cursor._getvalue()


@extending.lower_builtin("iternext", _Cursor)
@iternext_impl(RefType.UNTRACKED)
def _advance(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    cursor = context.make_helper(builder, signature.args[0], args[0])
    index = builder.load(cursor.index)
    more = builder.icmp_signed("<", index, cursor.size)
    result.set_valid(more)
    with builder.if_then(more):
        item = _item(builder, index, signature.args[0].yield_type)
        result.yield_(_load(context, builder, cursor.items, *item))
        builder.store(builder.add(index, _WORD(1)), cursor.index)


def caster(kind: type[S]) -> Callable[[object], S]:
    """Return a compiled function that takes an address, or a base struct, to be a `kind`."""

    def cast(context: Any, source: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return args[0] if isinstance(source, _Link) else builder.inttoptr(args[0], _POINTER)

        return _Link(kind.__name__)(source), lower

    return extending.intrinsic(cast)

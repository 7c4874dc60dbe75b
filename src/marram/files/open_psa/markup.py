"""XML text → elements, with entities refused, and a place to note what is wrong with them."""

import re
from dataclasses import dataclass
from typing import Any

from lxml import etree

from marram.errors import MarramError, Place
from marram.files.text import decode
from marram.hints import nearest
from marram.units import parse_number

Element = Any  # lxml's own stubs type every attribute as text or bytes

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_NOTES = ("label", "attributes")  # they describe, and change no figure
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


@dataclass(frozen=True, slots=True)
class Tag:
    """An element, and the file that it is in."""

    element: Element
    file: str

    @property
    def name(self) -> str:
        return str(self.element.tag).rpartition("}")[2]

    @property
    def place(self) -> Place:
        return Place(self.file, self.element.sourceline)

    @property
    def label(self) -> str | None:
        texts = (child.text for child in self.element if str(child.tag).endswith("label"))
        return " ".join((next(texts, None) or "").split()) or None

    def children(self) -> list["Tag"]:
        """Return the elements inside, less labels and attributes. Loose text is refused."""
        for text in (self.element.text, *(child.tail for child in self.element)):
            if text and not text.isspace():
                raise self.error(
                    f'<{self.name}> holds the loose text "{text.strip()[:40]}".',
                    'Remove it. A number is written as <float value="0.01"/>.',
                )
        tags = (Tag(child, self.file) for child in self.element)
        return [tag for tag in tags if tag.name not in _NOTES]

    def inputs(self, least: int, most: int | None) -> list["Tag"]:
        """Return the children, of which there must be from `least` to `most`."""
        children = self.children()
        if len(children) < least or (most is not None and len(children) > most):
            wanted = f"{least} to {most}" if most else f"at least {least}"
            raise self.error(
                f"<{self.name}> holds {len(children)} element{'s' * (len(children) != 1)}.",
                f"Give it {least if least == most else wanted}.",
            )
        return children

    def get(self, attribute: str, default: str | None = None) -> str:
        value = self.element.get(attribute, "").strip() or default
        if value is None:
            raise self.error(f'<{self.name}> has no "{attribute}".', f'Add {attribute}="…".')
        return str(value)

    def number(self, attribute: str) -> float:
        text = self.get(attribute)
        try:
            return parse_number(text)
        except MarramError as error:
            raise self.error(error.faults[0].cause, error.faults[0].remedy) from None

    def whole(self, attribute: str) -> int:
        value = self.number(attribute)
        if value < 0 or value != int(value):
            raise self.error(f'"{attribute}" is {value:g}.', "Give a whole number, 0 or more.")
        return int(value)

    def truth(self) -> bool:
        value = self.get("value")
        if value.lower() not in _TRUTH:
            raise self.error(f'"{value}" is neither true nor false.', "Write one of those.")
        return _TRUTH[value.lower()]

    def error(self, cause: str, remedy: str) -> MarramError:
        return MarramError(cause, remedy, self.place)

    def unsupported(self, known: Any) -> MarramError:
        near = nearest(self.name, known)
        remedy = "Marram solves fault trees only. Remove it, or write it another way."
        return self.error(
            f"<{self.name}> isn't supported here.",
            f"Did you mean <{near}>?" if near else remedy,
        )


def parse(data: bytes, file: str, warnings: list[str]) -> Tag:
    """Return the file's <opsa-mef> element."""
    declared = _ENCODING.match(data)
    encoding = declared[1].decode() if declared else "utf"
    # An editor that saves in another encoding leaves a declaration of UTF-8 or UTF-16 behind.
    decoded = decode(data, file=file, encoding=None if "utf" in encoding.lower() else encoding)
    if decoded.encoding == "Windows-1252" and "utf" in encoding.lower():
        warnings.append(f"{file} isn't UTF-8, so names may be misspelt. Save it as UTF-8.")
    text = decoded.text
    if not text.strip():
        raise MarramError("The file is empty.", "Export the model again.", Place(file))
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    if (entity := text.find("<!ENTITY")) >= 0:
        raise MarramError(
            "The file declares XML entities, which can expand without limit.",
            "Write their text in place, or use <define-parameter>.",
            Place(file, text.count("\n", 0, entity) + 1),
        )
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = Tag(etree.fromstring(text.encode("utf-8", "replace"), parser), file)
    except etree.XMLSyntaxError as error:
        place = Place(file, error.lineno or None)
        cause = re.sub(r", line \d+, column \d+$", "", str(error.msg)).strip()
        if "depth" in cause:
            remedy = "Give the inner formulas gates of their own, which can go to any depth."
            raise MarramError("Elements are nested over 256 deep.", remedy, place) from None
        raise MarramError(f"This isn't well-formed XML: {cause}.", "Correct it.", place) from None
    if root.name != "opsa-mef":
        raise root.error(
            f"This isn't an Open-PSA file: it begins with <{root.name}>.",
            "Export the model in the Open-PSA Model Exchange Format, which begins with <opsa-mef>.",
        )
    return root

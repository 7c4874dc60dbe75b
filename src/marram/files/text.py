"""Files → text, whichever encoding they were saved in."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from marram.errors import MarramError, Place

# UTF-32 first: its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# Western words have an accent here and there. This finds what other code pages look like.
_NOT_WESTERN = re.compile(
    r"""[^\x00-\x7f] (?:
        (?<=[\ufffdƒˆ˜])                                  # a byte that Western text lacks
      | (?<=[^\xa0]) [^\x00-\x7f\xa0]{3}                  # a long run of anything
      | (?<=[À-ÿ]) (?<![A-Za-zÀ-ÿ].) [À-ÿ]+ (?![A-Za-zÀ-ÿ])  # a word with no plain letter
      | (?<=[À-ÿ]) (?<![A-Za-zÀ-ÿ].) (?<![ÀÁÅÆÈÉÍÓÖØàáåæèéíóöø×÷]) (?![A-Za-zÀ-ÿ])  # or one letter
      | (?<=[A-Za-zÀ-ÿ][^\w\xa0\xad‘’´–—…·°×®™]) [a-z]    # a sign inside a word
      | (?<=[a-zß-ÿ][³¹¼½¾]) [a-gi-z] | (?<=[aeiouyó][³¹])  # but not m³h
      | (?<=[ÂÃÎÏÐÑ]) [^\x00-\x7fÀ-ÿ\xa0]                 # UTF-8 with a stray byte elsewhere
    )""",
    re.VERBOSE,
)
_SAVE_AS_UTF8 = "Save the file as UTF-8."


@dataclass(frozen=True)
class Decoded:
    """Text with every line end as a line feed, and the encoding that it had."""

    text: str
    encoding: str
    doubtful: str = ""  # if read as Windows-1252, a word that looks like another code page

    @property
    def doubt(self) -> str:
        """A sentence on the doubtful word."""
        return (
            "The text isn't UTF-8, so it was read as Western (Windows-1252), but "
            f'"{self.doubtful}" looks like another alphabet.'
        )


def read_bytes(path: Path, *, limit: int, file: str | None = None) -> bytes:
    """Return a file's content, refusing more than `limit` bytes. `file` names it in errors."""
    place = Place(file or str(path))
    try:
        if path.is_dir():
            raise MarramError("This is a folder.", "Name a file in it.", place)
        with path.open("rb") as stream:
            chunks, size = [], 0
            while size <= limit and (chunk := stream.read(1 << 20)):
                chunks.append(chunk)
                size += len(chunk)
    except FileNotFoundError:
        raise MarramError("There is no such file.", "Check its name and folder.", place) from None
    except (OSError, ValueError) as error:
        cause = f"The file can't be read: {getattr(error, 'strerror', None) or error}."
        raise MarramError(cause, "Close it in other programs and try again.", place) from None
    if size > limit:
        cause = f"The file is over the limit of {limit / 1e6:,.0f} MB."
        raise MarramError(cause, "Split it, or leave out what isn't needed.", place)
    return b"".join(chunks)


def decode(data: bytes, *, file: str | None = None, encoding: str | None = None) -> Decoded:
    """Decode by byte-order mark, else as `encoding`, else as UTF-16, UTF-8 or Windows-1252.

    Code pages aren't told apart by statistics, which misread short Nordic text.
    """
    name = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = name or encoding or _unmarked_utf16(data) or _narrow_encoding(data)
    guessed = name == "Windows-1252" and not encoding
    try:
        text = data.decode(name, "replace" if guessed else "strict")
    except LookupError:
        remedy = "Use a name such as utf-8, cp1252 (Western) or cp1253 (Greek)."
        raise MarramError(f'"{name}" isn\'t a known encoding.', remedy, Place(file)) from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"The text isn't valid {name}."
        raise MarramError(cause, _SAVE_AS_UTF8, Place(file, line)) from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise MarramError("This isn't a text file.", _SAVE_AS_UTF8, Place(file))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(text, name, _foreign_word(text) if guessed else "")


def _foreign_word(text: str) -> str:
    if not (found := _NOT_WESTERN.search(text)):
        return ""
    at = found.start()
    before, after = (re.split(r'[\s,;:"|]', x) for x in (text[:at][-20:], text[at : at + 20]))
    return before[-1] + after[0]


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000].rstrip(b"\x00")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8 or min(even, odd) > len(head) / 16:
        return None
    return "UTF-16LE" if odd > even else "UTF-16BE"


def _narrow_encoding(data: bytes) -> str:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "Windows-1252"
    return "UTF-8"

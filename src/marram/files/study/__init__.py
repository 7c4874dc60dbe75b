"""The study file: text → a checked, frozen `Study`."""

from marram.files.study.layout import json_schema
from marram.files.study.loading import (
    load_study,
    read_study,
    read_value,
    tabled_document,
    with_changes,
)

__all__ = [
    "json_schema",
    "load_study",
    "read_study",
    "read_value",
    "tabled_document",
    "with_changes",
]

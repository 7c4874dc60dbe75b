"""The study file: text → a checked, frozen `Study`."""

from marram.files.study.loading import load_study, read_study, read_value, tabled_document
from marram.schema.sections.study import json_schema

__all__ = ["json_schema", "load_study", "read_study", "read_value", "tabled_document"]

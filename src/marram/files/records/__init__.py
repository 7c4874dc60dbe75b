"""Life tables and work orders → lives and histories, with an account of how they were read."""

from marram.files.records.read import Read, headings_of, read_records

__all__ = ["Read", "headings_of", "read_records"]

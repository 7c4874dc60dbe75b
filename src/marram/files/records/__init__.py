"""Life tables and work orders → lives and histories, with an account of how they were read."""

from marram.files.records.read import Read, read_records

__all__ = ["Read", "read_records"]

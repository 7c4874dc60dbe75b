"""The version, where a report can read it without importing the public API."""

__version__ = "1.0.0"

"""Change a study's text, and leave every comment, and all that isn't changed, as it was typed."""

from marram.files.editing.merging import merge_changes
from marram.files.editing.spans import Bare, read_data
from marram.files.editing.splicing import rewrite

__all__ = ["Bare", "merge_changes", "read_data", "rewrite"]

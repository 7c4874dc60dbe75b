"""What the workbench remembers while it is open. Nothing here is written to disk."""

from dataclasses import dataclass, field
from typing import Any

from marram.errors import MarramError, Place
from marram.files.editing import Bare, rewrite
from marram.files.writing import write_whole
from marram.results import Table
from marram.web.draft import Draft
from marram.web.folder import STUDY_ENDINGS, Folder
from marram.web.jobs import Job


@dataclass
class Said:
    """What the user has said of a file of records, and the top of its table."""

    mapping: dict[str, Any] = field(default_factory=dict)
    shape: str = ""
    repairable: bool = False
    group: str = ""
    top: Table = field(default_factory=lambda: Table("", (), ()))


@dataclass
class Bench:
    """The folder, the studies being edited, and each file's analyses and choices."""

    folder: Folder
    drafts: dict[str, Draft] = field(default_factory=dict)
    jobs: dict[tuple[str, str], Job[Any]] = field(default_factory=dict)  # by file and kind
    records: dict[str, Said] = field(default_factory=dict)
    choices: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)

    def draft(self, name: str) -> Draft:
        """Return the one draft of a study, as it is on disk unless it has unsaved edits."""
        name = self.folder.name_of(name)
        if not name.lower().endswith(STUDY_ENDINGS):
            raise MarramError("This isn't a study.", "A study's name ends in .yaml.", Place(name))
        if name not in self.drafts:
            self.drafts[name] = Draft(self.folder, name)
        draft = self.drafts[name]
        if draft.follow_file() and not draft.unsaved:
            draft.load()  # to say why it can't be read
        return draft

    def new_study(self, title: str) -> str:
        """Write a study with nothing in it yet, and return its file's name."""
        name = self.folder.free_name(f"{title}.yaml")
        text = rewrite("", {"marram": Bare("1"), "name": title, "horizon": "5 years"})
        write_whole(self.folder.path(name), text)
        return name

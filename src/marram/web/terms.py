"""Where a message names an option of the command line, a page names its own field."""

import re

_FIELDS = {
    "--at": "At these times",
    "--by": "Group by",
    "--effort": "Effort",
    "--histories": "Histories",
    "--repairable": "Repairable",
    "--sensitivity": "Sensitivity",
    "--shape": "Shape",
    "--sheet": "Sheet",
    "--since": "Watched since",
    "--top": "Solve for",
    "--uncertainty": "Uncertainty",
    "--unit": "Unit",
    "--until": "Watched until",
}
_OTHERS = {"--no-cut-sets": "“Cut sets” off", "--excel": "the workbook", "--report": "the report"}
_OPTION = re.compile(r"(?<!\S)--[a-z-]+")


def in_page_terms(words: str) -> str:
    def term(option: re.Match[str]) -> str:
        name = option[0]
        return f"“{_FIELDS[name]}”" if name in _FIELDS else _OTHERS.get(name, name)

    return _OPTION.sub(term, words)

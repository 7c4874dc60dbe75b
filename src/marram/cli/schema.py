"""`marram schema`."""

import json


def command() -> None:
    """Print the study file's JSON Schema, with which an editor completes and checks keys."""
    from marram.files.study import json_schema

    print(json.dumps(json_schema(), indent=2))

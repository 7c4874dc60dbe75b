"""Write the verification page to the file named. The exit code is 1 if a figure disagrees."""

import sys
from pathlib import Path

from marram.files.writing import write_whole
from marram.verification.page import MEASURED, compute, page

if len(sys.argv) != 2:
    sys.exit("Usage: python -m marram.verification FILE.md")
computed = compute()
target = Path(sys.argv[1])
before = target.read_text("utf-8") if target.is_file() else ""
write_whole(sys.argv[1], page(computed) + "".join(before.partition(MEASURED)[1:]))
sys.exit(not all(figure.agrees for figures in computed.values() for figure in figures))

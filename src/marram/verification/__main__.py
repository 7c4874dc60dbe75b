"""Write the verification page to the file named. The exit code is 1 if a figure disagrees."""

import sys

from marram.files.writing import write_whole
from marram.verification.page import compute, page

if len(sys.argv) != 2:
    sys.exit("Usage: python -m marram.verification FILE.md")
computed = compute()
write_whole(sys.argv[1], page(computed))
sys.exit(not all(figure.agrees for figures in computed.values() for figure in figures))

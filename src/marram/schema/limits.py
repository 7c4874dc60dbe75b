"""How large a study may be. Each is far above real use."""

MAX_BYTES = 20_000_000
MAX_VALUES = 2_000_000  # after aliases expand
MAX_DEPTH = 100  # of lists and maps inside each other; named groups may go to any depth
MAX_COMPONENTS = 100_000  # over all the vessels
MAX_VESSELS = 200
MAX_ALTERNATIVES = 1_000
MAX_EXPANDED = 5_000_000  # values read in all plans, once `like` and `count` have made copies
MAX_FAULTS = 1_000

"""The keys of a study, by section, with the checks that each entry must pass."""

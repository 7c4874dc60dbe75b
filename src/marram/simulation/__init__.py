"""A study as flat arrays, the compiled kernel, and estimates from its tallies."""

"""A study's system, solved without repair and in the long run with it."""

"""A register of tasks in a table: reading it, and handing it back with results."""

"""Readings of wear: each unit's rate, and the time until it reaches a limit."""

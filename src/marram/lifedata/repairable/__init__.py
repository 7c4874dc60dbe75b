"""Repairable systems: trend tests, the power-law process and the mean cumulative function."""

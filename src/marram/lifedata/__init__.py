"""Censored life data: fitting, non-parametric estimates and trends."""

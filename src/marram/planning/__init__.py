"""Choosing among plans: the optimiser, sensitivity and the uncertainty of fitted lives."""

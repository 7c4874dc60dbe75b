"""Alternatives, the optimiser, sensitivity, uncertainty and budgets."""

"""Distributions of lives and durations, in hours."""

from marram.distributions.distribution import PARAMETERS, Distribution, FitOrigin, fixed

__all__ = ["PARAMETERS", "Distribution", "FitOrigin", "fixed"]

"""Distributions of lives and durations, in hours."""

from marram.distributions.distribution import PARAMETERS, Distribution, fixed
from marram.distributions.origin import FitOrigin

__all__ = ["PARAMETERS", "Distribution", "FitOrigin", "fixed"]

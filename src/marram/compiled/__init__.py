"""What every compiled kernel shares: the decorators, random numbers and samplers."""

from marram.compiled.decorators import apart, inline, inner, kernel

__all__ = ["apart", "inline", "inner", "kernel"]

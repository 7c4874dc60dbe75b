"""What every compiled kernel shares: the decorators, random numbers and samplers."""

from marram.compiled.decorators import inline, inner, kernel

__all__ = ["inline", "inner", "kernel"]

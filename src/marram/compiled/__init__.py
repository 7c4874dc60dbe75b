"""What every compiled kernel shares: the decorators, random numbers and samplers."""

from marram.compiled.decorators import inner, kernel

__all__ = ["inner", "kernel"]

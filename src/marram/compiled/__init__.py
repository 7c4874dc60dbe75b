"""What every compiled kernel shares: the decorators, random numbers and samplers."""

from marram.compiled.decorators import inline, kernel, kernel_helper, noinline

__all__ = ["inline", "kernel", "kernel_helper", "noinline"]

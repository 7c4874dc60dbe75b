"""A study as the kernel's structs."""

from marram.simulation.layout.plan import Layout, lay_out

__all__ = ["Layout", "lay_out"]

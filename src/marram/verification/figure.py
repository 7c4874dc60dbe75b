"""One line of the verification page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A figure as its source prints it, and as Marram computes it."""

    what: str
    published: str  # as printed, such as "59.90%"; empty if the source has none
    computed: float
    reference: float | None = None  # obtained without Marram; `computed` must agree with it
    reason: str = ""  # why the published figure differs, if it does
    tolerance: float = 1e-4  # relative, between `computed` and `reference`

    @property
    def agrees(self) -> bool:
        """Whether Marram's figure matches the independent one, if there is one."""
        if self.reference is None:
            return True
        return abs(self.computed - self.reference) <= self.tolerance * abs(self.reference)

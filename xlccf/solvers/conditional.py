"""What every method hands to the importance measures."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Conditional:
    """A component's own failure, or a cause: its probability, and (unreliability, reliability) with and without it."""

    name: str
    probability: float
    present: tuple[float, float]
    absent: tuple[float, float]

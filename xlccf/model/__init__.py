"""The system as frozen dataclasses, and its rules. Nothing here knows of cells."""

from xlccf.model.failure import (
    Exponential,
    Failure,
    Floats,
    Gamma,
    Interval,
    Lifetime,
    Lognormal,
    Probability,
    State,
    States,
    Weibull,
)
from xlccf.model.fmea import FailureMode
from xlccf.model.problems import About, InputError, Problem, TooLargeError, quoted
from xlccf.model.progress import Progress, silent
from xlccf.model.safety import Subsystem
from xlccf.model.system import (
    ALPHA_MODELS,
    HOURS_A_YEAR,
    IN,
    OUT,
    SHARE_MODELS,
    Block,
    Component,
    EventCount,
    Evidence,
    Group,
    Link,
    Model,
    RepairLevel,
    Rule,
    Settings,
)

__all__ = [
    "ALPHA_MODELS", "HOURS_A_YEAR", "IN", "OUT", "SHARE_MODELS", "About", "Block", "Component", "EventCount",
    "Evidence", "Exponential", "Failure", "FailureMode", "Floats", "Gamma", "Group", "InputError", "Interval",
    "Lifetime", "Link", "Lognormal", "Model", "Probability", "Problem", "Progress", "RepairLevel", "Rule", "Settings",
    "State", "States", "Subsystem", "TooLargeError", "Weibull", "quoted", "silent",
]  # fmt: skip

"""The verification of a proof-tested safety function, whose subsystems are in series."""

from xlccf.solvers.sil.integrated import averaging_time, pfd_at, pfd_integrated, times_of_tests
from xlccf.solvers.sil.interval import longest_interval
from xlccf.solvers.sil.levels import (
    Function,
    functions_of,
    leading,
    route_1h,
    safe_failure_fraction,
    sil_architecture,
    sil_of,
    sil_of_pfh,
)
from xlccf.solvers.sil.simplified import (
    effective_interval,
    frequency_parts,
    pfd_iec,
    pfd_pds,
    pfh_iec,
    simplified_parts,
    spurious_trip_rate,
)

__all__ = [
    "Function", "averaging_time", "effective_interval", "frequency_parts", "functions_of", "leading",
    "longest_interval", "pfd_at", "pfd_iec", "pfd_integrated", "pfd_pds", "pfh_iec", "route_1h",
    "safe_failure_fraction", "sil_architecture", "sil_of", "sil_of_pfh", "simplified_parts", "spurious_trip_rate",
    "times_of_tests",
]  # fmt: skip

"""The workbooks that a user starts from. Each is described by a module of this package, and shipped as a built file."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from xlccf.model import InputError, Problem

if TYPE_CHECKING:
    from xlccf.workbook.templates.description import Template

TEMPLATES = {
    "blank": "An empty model, with the tables of every analysis",
    "compressors": "Downtime of a compressor station with one crew, and what a second would save",
    "datacentre": "A data centre with a standby generator, load sharing and a spare chiller",
    "risk": "A risk assessment: an event tree over three fault trees, with alpha groups and error factors",
    "trip": "A high-pressure trip: PFDavg, its SIL band and the longest proof test interval",
    "sil": "Three safety functions against their targets, with architectural constraints and spurious trips",
    "fmea": "A dosing pump's FMEA alone: ranked modes, a risk matrix and what the actions leave",
    "fmeda": "A trip amplifier's FMEDA: SFF, diagnostic coverage and the metrics of ISO 26262",
    "design": "The best pumps, exchangers and sensors for a budget, with and without common causes",
    "bearings": "Fans whose bearings take a Weibull fit, with uncertainty, what-if cases and a sweep",
    "feedwater": "Pumps with capacities and failures that spread (Qin & Li 2019, example 1)",
    "production": "A multi-state production line with four common causes (Qin & Li 2019, example 2)",
    "network": "A 13-component network with cascades, exact and simulated (the data of Feng et al. 2018)",
    "network-intervals": "The same network with interval parameters, and its bounds",
    "towers": "Signal towers with three levels of repair, and the cheapest policy (Dong, Jia et al.)",
    "antenna": "Diagnosis of a satellite antenna's drive by a Bayesian network (Mi et al. 2013)",
    "trains": "Three pump trains, with alpha factors estimated from counted events",
    "station": "A pumping station: rates allocated from its FMEA (Mohammadi et al. 2018)",
    "plant": "A cooling water plant on which all five methods run",
    "selftest": "Pass or fail for each formula in your own spreadsheet program",
}
"""What each template is for, in one line, by its name."""


def folder() -> Path:
    """Where the built files are: inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).parents[2]
    return package / "templates" if (package / "templates").is_dir() else package.parent / "templates"


def find(name: str) -> Path:
    """The shipped workbook of a template."""
    if name.lower() not in TEMPLATES:
        raise InputError(Problem(f'There is no template "{name}".', f"Use one of {', '.join(TEMPLATES)}."))
    return folder() / f"{name.lower()}.xlsx"


def described(name: str) -> "Template":
    template: Template = import_module(f"{__name__}.{name.replace('-', '_')}").TEMPLATE
    return template

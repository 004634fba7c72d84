"""The Bayesian network as XDSL (GeNIe) or BIF, with every digit of its probabilities."""

from pathlib import Path

from xlccf.exchange.bayes.bif import as_bif
from xlccf.exchange.bayes.variables import variables_of
from xlccf.exchange.bayes.xdsl import as_xdsl, for_any_reader
from xlccf.model import About, InputError, Model, Problem, TooLargeError
from xlccf.model.limits import EXPORTED_PROBABILITIES
from xlccf.solvers.bayes import network_of
from xlccf.workbook.files import save_text


def write_network(model: Model, path: Path) -> list[Problem]:
    """Write the format that the file's ending names, and return warnings about what it can't hold."""
    writers = {".xdsl": as_xdsl, ".bif": as_bif}
    if path.suffix.lower() not in writers:
        raise InputError(Problem(f"The name {path} does not tell the format.", "End it in .xdsl or .bif."))
    model.require_top()
    network = network_of(model, _check_size)
    variables, warnings = variables_of(network), []
    if path.suffix.lower() == ".xdsl":
        mirrored = for_any_reader(variables)
        if mirrored is None:
            cause = "The file is right for GeNIe, but pyAgrum would read wrong tables from it."
            warnings.append(Problem(cause, "For pyAgrum, export BIF."))
        variables = mirrored or variables
    warnings += save_text(path, writers[path.suffix.lower()](model.settings.title or "xlccf", variables).encode())
    if model.evidence:
        cause = "The file holds the network without the evidence."
        warnings.append(Problem(cause, "Enter it in the other tool.", About("Evidence")))
    return warnings


def _check_size(nodes: object, entries: int) -> None:
    if entries > EXPORTED_PROBABILITIES:
        cause = f"The Bayesian network has more than the {EXPORTED_PROBABILITIES:,} probabilities that a file may have."
        raise TooLargeError(Problem(cause, "Use fewer distinct performances or smaller CCF groups."))

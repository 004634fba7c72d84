"""A run loads nothing that its workbook does not need."""

import subprocess
import sys

from tests.books import write_book

RUN = "import sys; from xlccf.cli import main; main(); print(*sys.modules)"
UNNEEDED = (
    *("PIL", "scipy", "pandas", "xlsxwriter", "pyofficeeditor", "xlccf.workbook.files", "xlccf.workbook.read.ods"),
    "xlccf.solvers.core",
    *(f"xlccf.tables.readers.{name}" for name in ("design", "lifefit", "safety", "scenarios", "worksheet")),
)


def test_a_fault_tree_starts_without_the_other_topics(tmp_path):
    sheets = {
        "Settings": [["Setting", "Value"], ["Analyses", "faulttree"]],
        "Components": [["Component", "Failure probability"], ["A", 0.5], ["B", 0.25]],
        "Gates": [["Gate", "Logic", "Inputs"], ["Top", "AND", "A, B"]],
    }
    command = [sys.executable, "-c", RUN, "run", write_book(tmp_path / "tree.xlsx", sheets), "--json"]
    report, modules = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.splitlines()
    assert '"unreliability": 0.125' in report
    assert not set(UNNEEDED) & set(modules.split())

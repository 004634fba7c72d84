"""The command line. Exit status: 0 done, 2 the input is at fault, 1 anything else."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the letters of a user's names
    # defusedxml would double the time that openpyxl takes, to guard against document types, which never reach it.
    os.environ.setdefault("OPENPYXL_DEFUSEDXML", "False")
    gc.set_threshold(500_000)  # imports and large sheets make many objects, and hardly any garbage
    atexit.register(gc.freeze)  # nor need Python search them for garbage as it ends
    if argv is None and any(each.lower().endswith((".xlsx", ".xlsm")) for each in sys.argv):
        _load_openpyxl_without_pictures()
    from xlccf.cli.arguments import command_line
    from xlccf.cli.terminal import complain
    from xlccf.model import InputError

    options = vars(command_line().parse_args(argv))
    try:
        status: int = options.pop("command")(**options)
        sys.stdout.flush()
    except InputError as error:
        complain(*error.problems)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (OSError, MemoryError, KeyboardInterrupt) as error:
        complain(f"Stopped: {str(error) or type(error).__name__}")
        return 1
    return status


def _load_openpyxl_without_pictures() -> None:
    """It would load Pillow, for pictures that it never sees. Only a process of our own may deny it that."""
    if "PIL" not in sys.modules:
        sys.modules["PIL"] = None  # type: ignore[assignment]  # how Python is told that a module is missing
        try:
            import_module("openpyxl")
        finally:
            del sys.modules["PIL"]

"""The pywcsunits command."""

import os
import signal
import sys
import warnings
from collections.abc import Sequence

from . import files, values
from .arguments import parse_arguments
from .terminal import BAD_CALL, complain, describe

_COMMANDS = {
    "convert": values.convert,
    "explain": values.explain,
    "check": files.check,
    "rewrite": files.rewrite,
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Leave by an exception, so that a half-written file is removed.
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default")
            warnings.showwarning = lambda message, *_, **__: complain(
                f"warning: {message}"
            )
            status = _COMMANDS[arguments.command](arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # as under `| head`; Python must not flush again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    except (ValueError, OSError, ImportError, MemoryError) as error:
        complain(describe(error))
        return BAD_CALL
    finally:
        signal.signal(signal.SIGTERM, previous)

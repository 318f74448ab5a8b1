"""Builds the benchmarks that are written in C."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).parent.parent
BUILD = ROOT / "build" / "bench"


def compile_c(source: str, output: str, *arguments: str) -> Path | None:
    """Return None if it does not compile, as when a library is missing."""
    BUILD.mkdir(parents=True, exist_ok=True)
    command = [os.environ.get("CC", "cc"), "-O2", "-pthread", f"-I{ROOT}/csrc/include"]
    command += [
        str(ROOT / "benchmarks" / source),
        "-o",
        str(BUILD / output),
        *arguments,
    ]
    failed = subprocess.run(command, capture_output=True).returncode
    return None if failed else BUILD / output

"""Runs the same job under this checkout and under the first release."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from native import BUILD, ROOT

COMMIT = "3751431"

_SERVER = """
import os, sys
if hasattr(os, "sched_setaffinity"):  # one core for both: their loads differ
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
exec(sys.argv[1])
for _ in sys.stdin:
    print(job(), flush=True)
"""


def install_release() -> Path | None:
    """Return the folder that holds it, or None without the project's history."""
    target = BUILD / COMMIT
    if target.exists():
        return target
    with TemporaryDirectory() as scratch:
        archive = f"{scratch}/pywcsunits.tar.gz"
        git = ["git", "archive", "--prefix=pywcsunits/", f"--output={archive}", COMMIT]
        if subprocess.run(git, cwd=ROOT, capture_output=True).returncode:
            return None
        pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "install"]
        subprocess.run([*pip, "-q", "--no-deps", "-t", target, archive], check=True)
    return target


@contextmanager
def served(source: str, folder: Path) -> Iterator[Callable[[], str]]:
    """Yield a call of the `job` in `source`, run where `folder` is imported from."""
    with subprocess.Popen(
        [sys.executable, "-c", _SERVER, source],
        cwd=folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def call() -> str:
            assert process.stdout
            print(file=process.stdin, flush=True)
            return process.stdout.readline()

        yield call

"""Writes a file so that it appears whole or not at all."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import BinaryIO

from .codecs import codec_of_name
from .file import Path


def check_target(path: Path, overwrite: bool) -> None:
    name = os.fspath(path)
    if os.path.exists(name) and not os.path.isfile(name):
        raise OSError(errno.EINVAL, "it is not a regular file", name)
    if os.path.lexists(name) and not overwrite:
        raise FileExistsError(
            errno.EEXIST, "it exists, and overwrite was not asked for", name
        )


@contextmanager
def replacing(path: Path, overwrite: bool, mode: int) -> Iterator[BinaryIO]:
    """Yield a seekable stream that becomes the file, compressed if its name says so.

    A new file is open to others no more than `mode` is.
    """
    opener = partial(os.open, mode=mode & 0o666 | 0o600)
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    temporary = os.path.join(folder, f".{name[:40]}.{secrets.token_hex(4)}.part")
    try:
        with open(temporary, "xb", opener=opener) as stream:
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            if codec := codec_of_name(path):
                with tempfile.TemporaryFile(dir=folder) as plain:
                    yield plain
                    plain.seek(0)
                    with codec.writer(stream) as zipped:
                        shutil.copyfileobj(plain, zipped, 1 << 20)
            else:
                yield stream
            stream.flush()
            os.fsync(stream.fileno())
        _publish(temporary, target, overwrite)
    except OSError as error:
        if error.filename in (None, temporary):
            error.filename, error.filename2 = os.fspath(path), None
        raise
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _publish(temporary: str, target: str, overwrite: bool) -> None:
    if not overwrite:
        # Unlike a rename, a link fails if the file has appeared meanwhile.
        with suppress(OSError):
            os.link(temporary, target)
            return
        check_target(target, overwrite)  # or else this file system has no links
    os.replace(temporary, target)

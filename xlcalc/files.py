"""Reading and writing users' files, with plain refusals and never half a file."""

import contextlib
import errno
import os
import shutil
from pathlib import Path


class RefusalError(Exception):
    """xlcalc will not do this. The message names the place, the cause and, if any, the cure."""


def read_input(path: Path) -> bytes:
    """The bytes of a user's file."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise RefusalError(f"Cannot read {path}: {_plain_cause(path, error)}") from error


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a kill or a full disk leaves the old one whole."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".xlcalc-{os.urandom(6).hex()}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise OSError(errno.EISDIR if target.is_dir() else 0, "it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise RefusalError(f"Cannot write {path}: {_plain_cause(path, error)}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _plain_cause(path: Path, error: OSError) -> str:
    if os.path.isdir(path):
        return "it is a folder, not a file."
    if isinstance(error, FileNotFoundError):
        return "there is no such file."
    if isinstance(error, PermissionError):
        return "it is open in Excel or another program, or you lack permission. Close it and retry."
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a part of its path is a file, not a folder."
    if error.errno == errno.ENOSPC:
        return "the disk is full."
    return f"{error.strerror or error}."

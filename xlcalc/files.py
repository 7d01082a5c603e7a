"""Reading and writing users' files, with plain refusals and never half a file."""

import contextlib
import errno
import os
import shutil
from collections.abc import Mapping
from pathlib import Path


class RefusalError(Exception):
    """xlcalc will not do this. The message names the place, the cause and, if any, the cure."""


def read_input(path: Path) -> bytes:
    """The bytes of a user's file."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise RefusalError(f"Cannot read {path}: {_plain_cause(path, error)}") from error


def require_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix.lower():
        raise RefusalError(f"{path} must end in {suffix}, or Excel will not open it.")


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a kill or a full disk leaves the old one whole."""
    write_all({path: content})


def write_all(files: Mapping[Path, bytes]) -> None:
    """As `write_whole`. No file is replaced until every one has been written beside its place."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = Path(os.path.realpath(path))
            _check_replaceable(target)
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = target.parent / f".xlcalc-{os.urandom(6).hex()}.tmp"
            with drafts[path].open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, drafts[path])
        for path, draft in drafts.items():
            os.replace(draft, os.path.realpath(path))
    except OSError as error:
        raise RefusalError(f"Cannot write {path}: {_plain_cause(path, error)}") from error
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _check_replaceable(target: Path) -> None:
    if target.is_file():
        target.open("r+b").close()  # fails while Excel has it open, or if it is read-only
    elif target.exists():
        raise OSError(0, "it is not an ordinary file")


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

"""Runs inside LibreOffice's own Python, which may have no numpy: the standard library only."""

from __future__ import annotations

import contextlib
import json
import os
import re
import struct
import subprocess
import threading
import time
from typing import Any

_ERROR_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#DIV/0!": 532, "#N/A": 32767}
_LONG_RANGE = 65_536
_NO_CONSOLE_WINDOW = 0x08000000


def error_value(code: str) -> float:
    """Calc reads a NaN with these bits as a true error."""
    bits = 0x7FF8000000000000 | _ERROR_NUMBERS.get(code, 519)
    return float(struct.unpack("<d", struct.pack("<Q", bits))[0])


def with_point(text: str) -> str:
    """A number that Calc has written with a decimal comma, so that 1,234 is not ambiguous."""
    return text.replace(",", ".") if re.fullmatch(r"-?\d+,\d+(E[-+]\d+)?", text) else text


def _cut_to_used_rows(given: tuple[Any, ...]) -> list[Any]:
    """Whole columns without their blank ends, all to one length so that they still pair up."""

    def is_long(value: Any) -> bool:
        return isinstance(value, tuple) and len(value) > _LONG_RANGE

    used = 1
    for rows in filter(is_long, given):
        blank = ("",) * len(rows[0])
        used = next((n for n in range(len(rows), used, -1) if rows[n - 1] != blank), used)
    return [value[:used] if is_long(value) else value for value in given]


class Worker:
    """Our worker process, started when needed. One that dies or hangs costs one #N/A."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._patience = float(os.environ.get("XLCALC_WORKER_TIMEOUT", 120))
        self._lock = threading.Lock()
        self._deadline = float("inf")
        self.process: subprocess.Popen[bytes] | None = None

    def call(self, name: str, *given: Any) -> tuple[tuple[Any, ...], ...]:
        with self._lock:
            try:
                reply = self._exchange(json.dumps([name, _cut_to_used_rows(given)]))
            except (OSError, ValueError, TypeError):
                self.stop()
                reply = {"error": "#N/A"}
        if "error" in reply:
            return ((error_value(reply["error"]),),)
        return tuple(map(tuple, reply["rows"]))

    def _exchange(self, request: str) -> Any:
        if self.process is None or self.process.poll() is not None:
            self.stop()
            self.process = self._start()
        assert self.process.stdin is not None
        assert self.process.stdout is not None
        self._deadline = time.monotonic() + self._patience
        try:
            self.process.stdin.write(request.encode() + b"\n")
            self.process.stdin.flush()
            return json.loads(self.process.stdout.readline())
        finally:
            self._deadline = float("inf")

    def _start(self) -> subprocess.Popen[bytes]:
        # LibreOffice points these at its own Python and libraries.
        foreign = ("PYTHON", "LD_LIBRARY_PATH", "DYLD_")
        process = subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={k: v for k, v in os.environ.items() if not k.startswith(foreign)},
            creationflags=_NO_CONSOLE_WINDOW if os.name == "nt" else 0,
        )
        threading.Thread(target=self._watch, args=(process,), daemon=True).start()
        return process

    def _watch(self, process: subprocess.Popen[bytes]) -> None:
        while process.poll() is None:
            time.sleep(0.25)
            if time.monotonic() > self._deadline and process is self.process:
                process.kill()

    def stop(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            process.kill()
            with contextlib.suppress(OSError), process:
                pass  # leaving the block closes its pipes and waits for its end

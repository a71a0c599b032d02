"""Runs the library on another thread, so that the caller's can show progress and take Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from ._errors import in_keywords, printable, translated_errors
from ._native import Session

T = TypeVar("T")

POLL_SECONDS = 0.1
# How long a cancelled job has to wind down. One that waits on a silent stream never would.
GRACE_SECONDS = 1.2
# Progress begins after this long, so that short calls show none.
PATIENCE_SECONDS = 2.0
# Where a line cannot be redrawn, as in a log, there is a new one this often.
LOG_SECONDS = 30.0


class Job:
    """One call's resources, notes and progress."""

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        if (memory := keywords.get("memory")) is not None:
            keywords = {**keywords, "memory": f"{memory:.0f}" if isinstance(memory, float) else str(memory)}
        with translated_errors():
            self.session = Session(dict(keywords))
        self.notes: list[str] = []
        self._quiet = bool(keywords.get("quiet")) or sys.stderr is None
        self._began = time.monotonic()
        self._next_line = self._began + PATIENCE_SECONDS
        self._drawn_width = 0

    def run(self, work: Callable[[], T]) -> T:
        """Does `work`, which calls the session. Whatever interrupts the wait also cancels the work."""
        results: list[T] = []
        errors: list[BaseException] = []
        # An interrupt inside `Event.wait` can leave its lock held for ever. A bare lock is safe.
        working = threading.Lock()
        working.acquire()

        def attempt() -> None:
            try:
                with translated_errors():
                    results.append(work())
            except BaseException as error:  # noqa: BLE001 (the caller raises it)
                errors.append(error)
            working.release()

        try:
            threading.Thread(target=attempt, name="findable", daemon=True).start()
            while not working.acquire(timeout=POLL_SECONDS):
                self._report()
            self._report()
        except BaseException:
            self.session.cancel()
            working.acquire(timeout=GRACE_SECONDS)
            raise
        finally:
            self._erase()
        if errors:
            raise errors.pop()
        return results.pop()

    def _note(self, text: str) -> None:
        self.notes.append(text)
        self._erase()
        self._write(printable(text) + "\n")

    def _report(self) -> None:
        stages, notes = self.session.progress()
        for text in notes:
            self._note(in_keywords(text))
        now = time.monotonic()
        if self._quiet or not stages or now < self._next_line:
            return
        names = [f"{name} {min(done / total, 1):.0%}" if total else name for name, done, total in stages]
        line = f"{', '.join(names)} ({now - self._began:.0f} s)"
        if "ipykernel" in sys.modules or sys.stderr.isatty():
            self._write("\r" + line.ljust(self._drawn_width))
            self._drawn_width = len(line)
        else:
            self._write(line + "\n")
            self._next_line = now + LOG_SECONDS

    def _erase(self) -> None:
        if self._drawn_width:
            self._write("\r" + " " * self._drawn_width + "\r")
            self._drawn_width = 0

    def _write(self, text: str) -> None:
        if not self._quiet:
            # A closed standard error is no reason to stop a job.
            with suppress(OSError, ValueError):
                print(text, end="", file=sys.stderr, flush=True)

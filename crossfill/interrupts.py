"""Makes one Ctrl-C enough.

Python raises KeyboardInterrupt wherever the main thread happens to be. In a finalizer or a C
library's callback it is dropped, and the run would go on to publish.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_was_pressed = False


@contextmanager
def remembering_ctrl_c() -> Iterator[None]:
    """Within the block, `stop_if_interrupted` raises a Ctrl-C again that was dropped."""
    global _was_pressed
    if not _is_main_thread() or signal.getsignal(signal.SIGINT) != signal.default_int_handler:
        yield
        return

    def interrupt(*_: object) -> None:
        global _was_pressed
        _was_pressed = True
        raise KeyboardInterrupt

    def report_unless_ctrl_c(dropped: Any) -> None:
        if dropped.exc_type is not KeyboardInterrupt:
            report(dropped)

    report, sys.unraisablehook = sys.unraisablehook, report_unless_ctrl_c
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook, _was_pressed = report, False


def stop_if_interrupted() -> None:
    """Call this before each step, and while waiting."""
    if _was_pressed and _is_main_thread():
        raise KeyboardInterrupt


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()

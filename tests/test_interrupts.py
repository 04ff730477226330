import signal

import pytest

from crossfill.interrupts import remembering_ctrl_c, stop_if_interrupted


class PressedInFinalizer:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


@pytest.mark.filterwarnings("error")
def test_a_ctrl_c_that_python_drops_is_raised_again_but_not_in_the_next_command():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with remembering_ctrl_c():
            PressedInFinalizer()
            with pytest.raises(KeyboardInterrupt):
                stop_if_interrupted()
        stop_if_interrupted()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)

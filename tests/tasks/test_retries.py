import errno
import os

import pytest

from crossfill.errors import InputError, VerificationError
from crossfill.tasks.retries import ChangedWhileReadError, is_passing
from crossfill.warehouse import ReleasedError, WarehouseBusyError


@pytest.mark.parametrize(("code", "passes"), [(errno.ESTALE, True), (errno.EACCES, False)])
def test_a_fault_of_the_system_is_judged_alike_once_the_reader_has_worded_it(code, passes):
    worded = InputError(f"items.csv cannot be read: {os.strerror(code)}.")
    assert is_passing(OSError(code, "")) == is_passing(worded) == passes


def test_only_what_may_change_by_itself_is_tried_again():
    kinds = [WarehouseBusyError, ChangedWhileReadError, ReleasedError, VerificationError, KeyError]
    assert [kind for kind in kinds if is_passing(kind())] == kinds[:2]

import os
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from crossfill.warehouse import WarehouseBusyError, WarehouseError, catch_up
from tests.plans import paper_result
from tests.warehouse.support import analyst, costs, publish

SCHEDULER, ENGINEER, TEAM = 1234, 1235, 5678
only_as_root = pytest.mark.skipif(os.geteuid() != 0, reason="It takes root to act as two users.")


@contextmanager
def acting_as(user):
    """Root may write anywhere, so it stands aside. Any other user stays who they are."""
    if os.geteuid() != 0:
        yield
        return
    os.setegid(TEAM)
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(os.getgid())


@pytest.fixture
def shared(warehouse):
    """The scheduler's warehouse, in a folder that other users can reach."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        path = Path(shutil.copy(warehouse, folder)).resolve()
        if os.geteuid() == 0:
            os.chown(path, SCHEDULER, TEAM)
        yield path


def test_a_read_only_file_is_not_replaced(shared):
    result = paper_result(item1=10)
    shared.chmod(0o444)
    with acting_as(SCHEDULER):
        with pytest.raises(WarehouseError, match=r"Permission denied.*is safe"):
            publish(shared, result)
        assert costs(shared) == [1780]
        shared.chmod(0o644)
        catch_up(shared)
    assert costs(shared) == [2170]


@only_as_root
def test_one_user_publishes_the_plan_that_another_left_waiting(shared):
    result = paper_result(item1=10)
    shared.chmod(0o660)
    with analyst(shared, read_only=False), acting_as(SCHEDULER), pytest.raises(WarehouseBusyError):
        publish(shared, result)
    with acting_as(ENGINEER):
        catch_up(shared)
    assert costs(shared) == [2170]
    assert not list(shared.parent.glob("*.work/runs/*"))

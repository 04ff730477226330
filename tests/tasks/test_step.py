import errno

import pytest

from crossfill.errors import InputError
from crossfill.tasks.retries import is_passing
from crossfill.tasks.step import step

URL = "ftp://ops:hunter2@erp/orders.csv"


@pytest.mark.parametrize("error", [InputError(URL), OSError(errno.EIO, "", URL), KeyError(URL)])
def test_a_failure_loses_its_secrets_but_not_what_follows_from_it(error):
    @step("fail")
    def fail():
        raise error

    with pytest.raises(Exception, match=r"ops:\*\*\*@erp") as caught:
        fail.fn()
    assert "hunter2" not in str(caught.value)
    assert is_passing(caught.value) == is_passing(error)
    assert isinstance(caught.value, InputError) == isinstance(error, InputError)

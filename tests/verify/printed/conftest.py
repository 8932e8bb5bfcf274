import pytest

from tests.verify.printed.prints import made_up_paper


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return made_up_paper(tmp_path_factory.mktemp("town"))

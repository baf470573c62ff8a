import pytest

from tests.core.files.fuzz.targets import Readers


@pytest.fixture(scope="package")
def readers(tmp_path_factory):
    return Readers(tmp_path_factory.mktemp("readers"))

import pytest
from stored import unpack


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """The folder of the stored runs. A test that changes a run takes a copy of it."""
    folder = tmp_path_factory.mktemp("release")
    unpack(folder)
    return folder

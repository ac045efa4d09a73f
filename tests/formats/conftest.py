import warnings

import pytest

from blockshop import BlockshopWarning


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", BlockshopWarning, append=True)
        yield


@pytest.fixture
def saved(tmp_path):
    """Puts text or bytes in a file, and gives its path."""

    def save(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save

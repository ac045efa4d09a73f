import re
import warnings

import pytest

from blockshop import BlockshopWarning, InputError, read_traffic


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


@pytest.fixture
def traffic(saved):
    """Reads traffic, and demands exactly the warnings that match these patterns, in order."""

    def read(content, *patterns, **keywords):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = read_traffic(saved(content), **keywords)
        messages = [str(warning.message) for warning in caught]
        assert len(messages) == len(patterns), messages
        for pattern, message in zip(patterns, messages, strict=True):
            assert re.search(pattern, message), message
        return found

    return read


@pytest.fixture
def refusal(saved):
    """The error for traffic that cannot be read."""

    def read(content, **keywords):
        with pytest.raises(InputError) as caught:
            read_traffic(saved(content), **keywords)
        return str(caught.value)

    return read

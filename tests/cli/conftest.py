from typing import NamedTuple

import pytest

from blockshop.cli.app import execute


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def blockshop(capfd, monkeypatch, tmp_path):
    """Run a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = execute([str(argument) for argument in arguments])
        return Run(status, *capfd.readouterr())

    return run

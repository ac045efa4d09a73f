import importlib
import sys
import textwrap

import pytest


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "blockshop"


@pytest.fixture
def load(cache, monkeypatch, tmp_path_factory):
    """Import modules afresh from these sources, as a new process would, and return the last."""
    names = set()

    def load(**sources):
        folder = tmp_path_factory.mktemp("modules")
        monkeypatch.syspath_prepend(folder)
        names.update(sources)
        for name, source in sources.items():
            (folder / f"{name}.py").write_text("from blockshop.jit import *\n" + textwrap.dedent(source))
            sys.modules.pop(name, None)
        return importlib.import_module(name)

    yield load
    for name in names:
        sys.modules.pop(name, None)

"""`blockshop example`."""

import shlex
from typing import Annotated

import typer

from blockshop.cli.console import say
from blockshop.model.errors import InputError

_NETWORK = "--rate 10Gbps --channels 7 --tuning 100ns --guard 8ns"


def example(
    folder: Annotated[str, typer.Argument(metavar="[FOLDER]", help="Where to put them. It is made if need be.")] = ".",
) -> None:
    """Write a traffic table, a jobs table and a stream table, and show some commands to try on them.

    A file of the same name that holds anything else is left alone.
    """
    from pathlib import Path

    from blockshop import examples
    from blockshop.formats.files import replace_atomically

    contents = {Path(folder).expanduser() / name: examples.path(name).read_bytes() for name in examples.NAMES}
    for path, data in contents.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == data):
            raise InputError(f"{path} is there already and is not the example; name another folder")
    for path, data in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_atomically(path, data)
    traffic, jobs, streams = (shlex.quote(str(path)) for path in contents)
    say(
        f"Wrote {traffic}, {jobs} and {streams}. Try:\n\n"
        f"  blockshop plan {traffic} {_NETWORK} --output plan.html\n"
        f"  blockshop compare {traffic} {_NETWORK}\n"
        f"  blockshop plan {streams} --rate 1Gbps --tuning 100ns --output cycle.html\n"
        f"  blockshop solve {jobs}\n"
        f"  blockshop compare {jobs}"
    )

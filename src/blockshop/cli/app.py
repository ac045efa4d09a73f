"""The list of commands. Each is the function of its name in the module of its name, loaded only when it is called."""

import functools
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from importlib import import_module
from itertools import dropwhile
from typing import Annotated

import typer

from blockshop import __version__
from blockshop.cli.console import ExitStatus, say
from blockshop.cli.reporting import errors_as_lines, warnings_as_lines

COMMANDS = {
    "solve": "Find a shortest schedule for an instance.",
    "verify": "Check a schedule or a plan against the rules.",
    "info": "Show an instance's loads and bound, or what a traffic table holds.",
    "plan": "Turn a traffic table into a transmit plan.",
    "compare": "Set algorithms or network designs side by side.",
    "report": "Draw a schedule or a plan as a page or a picture.",
    "generate": "Make a seeded instance of a known family.",
    "reduce": "Build the instance of a hardness proof.",
    "simulate": "Measure delay and throughput under random traffic.",
    "batch": "Solve many instances, here or on a cluster.",
    "example": "Write tables of packets, streams and jobs to try.",
}


def execute(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    # Without a markup mode Typer leaves Rich alone, whose import would take longer than all the rest of `--help`.
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)
    program, words = "blockshop", list(dropwhile("--".__eq__, arguments))
    if words and words[0] in COMMANDS:
        name, *words = words
        module = import_module(f"{__package__}.{name}")
        app.command()(_reported(getattr(module, name)))
        # A module may accept spellings for which the parser has no form.
        program, words = f"{program} {name}", getattr(module, "respelled", list)(words)
    else:
        app.callback()(_blockshop)
        for name, summary in COMMANDS.items():
            app.command(name, help=summary)(lambda: None)  # only to be listed, or suggested
    try:
        typer.main.get_command(app).main(words, program, help_option_names=["-h", "--help"], max_content_width=100)
    except SystemExit as ending:
        return int(ending.code or 0)
    return ExitStatus.SUCCESS


def _reported(function: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(function)
    def command(**options: object) -> None:
        from blockshop.cli.steps import slow_steps_shown

        with errors_as_lines(), warnings_as_lines(), nullcontext() if options.get("quiet") else slow_steps_shown():
            function(**options)

    return command


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"blockshop {__version__}")
        raise typer.Exit


def _blockshop(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Shortest collision-free multicast schedules for optical star networks."""

"""What a release offers to programs, as lines of text: its names with their arguments, and its commands' flags.

`python -m tests.released.surface` prints the listing of the blockshop that Python finds.
"""

import ast
import inspect
import pkgutil
import textwrap
from enum import EnumType
from importlib import import_module
from typing import get_args, get_type_hints

import typer

import blockshop
from blockshop.cli.app import COMMANDS

# Besides what the packages export: what the docs show, and the classes of values that exported functions return.
ALSO_PUBLIC = ["blockshop.formats.dimacs.read_dimacs", "blockshop.model.result.Milestone"]


def public_paths():
    packages = [found.name for found in pkgutil.walk_packages(blockshop.__path__, "blockshop.") if found.ispkg]
    for package in ["blockshop", *packages]:
        yield from (f"{package}.{name}" for name in getattr(import_module(package), "__all__", ()))
    yield from ALSO_PUBLIC


def resolve(path):
    """What `from MODULE import NAME` gives."""
    module, _, name = path.rpartition(".")
    return getattr(__import__(module, fromlist=[name]), name)


def arguments(function):
    """A signature without its types. A default that is no literal is `...`."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return ""
    parameters = [
        parameter.replace(annotation=parameter.empty, default=_literal(parameter.default))
        for parameter in signature.parameters.values()
    ]
    return str(inspect.Signature(parameters)).replace("=Ellipsis", "=...")


def _literal(default):
    is_literal = default in (None, inspect.Parameter.empty, ()) or type(default) in (bool, int, float, str)
    return default if is_literal else ...


def members(cls):
    """The public attributes of a class's instances, and the special methods that it defines."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("blockshop"):
            names |= {*vars(base), *inspect.get_annotations(base), *_assigned_to_self(base)}
    special = {"__len__", "__iter__", "__getitem__", "__contains__", "_repr_html_"}
    return {name for name in names if name in special or not name.startswith("_")}


def _assigned_to_self(cls):
    for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(cls)))):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            yield node.attr


def describe(path):
    """Lines for one name. Those without arguments are facts, which must stay true word for word."""
    value = resolve(path)
    yield path + (arguments(value) if callable(value) else "")
    if isinstance(value, dict | tuple):
        yield from (f"{path} holds {key}" for key in value)
    elif inspect.isclass(value):
        yield from (f"{path} is a {base.__name__}" for base in value.__mro__[1:] if _is_relied_on(base))
        if issubclass(value, tuple):
            yield f"{path} unpacks as {' '.join(value._fields)}"
        for name in sorted(members(value)):
            member = getattr(value, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            yield f"{path}.{name}" + (arguments(member) if is_method else "")


def _is_relied_on(base):
    return issubclass(base, BaseException) or base.__name__ == "Reduction"


def _choices(hint):
    if isinstance(hint, EnumType):
        return [choice.value for choice in hint]
    return [choice for part in get_args(hint) for choice in _choices(part)]


def describe_command(command):
    """Facts about a command's arguments and flags."""
    function = getattr(import_module(f"blockshop.cli.{command}"), command)
    app, hints, position = typer.Typer(add_completion=False), get_type_hints(function), 0
    app.command()(function)
    for parameter in typer.main.get_command(app).params:
        if parameter.param_type_name == "argument":
            position += 1
            spellings = [f"argument {position}"]
        else:
            spellings = [*parameter.opts, *parameter.secondary_opts]
        for spelling in spellings:
            subject = f"blockshop {command} {spelling}"
            yield subject + (" is a switch" if getattr(parameter, "is_flag", False) else " takes a value")
            if parameter.required:
                yield f"{subject} is required"
            if parameter.multiple or parameter.nargs == -1:
                yield f"{subject} may repeat"
            yield from (f"{subject} accepts {choice}" for choice in _choices(hints[parameter.name]))


def listing():
    homes = {}
    for path in public_paths():
        value = resolve(path)
        home = homes.setdefault(id(value), path) if callable(value) else path
        yield from describe(path) if home == path else [f"{path} = {home}"]
    for command in COMMANDS:
        yield from describe_command(command)


if __name__ == "__main__":
    print(*listing(), sep="\n")

"""Programs written for a release keep working. Add to `surface.txt` at each release, and never take from it."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

from tests.released.surface import describe, describe_command, resolve

LINES = Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines()
NAMES, ALIASES, COMMANDS = defaultdict(list), [], defaultdict(set)
for line in LINES:
    if line.startswith("blockshop "):
        COMMANDS[line.split()[1]].add(line)
    elif re.fullmatch(r"\S+ = \S+", line):
        ALIASES.append(line.split(" = "))
    else:
        subject = re.match(r"[\w.]+", line)[0]
        owner = subject.rpartition(".")[0]
        NAMES[owner if owner in NAMES and owner.split(".")[-1][0].isupper() else subject].append(line)


def parsed(arguments):
    """The names that may be given by position, and each name's default: None if it has none."""
    tree = ast.parse(f"def function{arguments}: pass").body[0].args
    positional = [argument.arg for argument in tree.posonlyargs + tree.args]
    defaults = [None] * (len(positional) - len(tree.defaults)) + tree.defaults + tree.kw_defaults
    names = positional + [argument.arg for argument in tree.kwonlyargs]
    return positional, {name: value and ast.unparse(value) for name, value in zip(names, defaults, strict=True)}


def breaks(released, current):
    """Why a call that fits the `released` arguments might fail, or mean something else, with the `current` ones."""
    (old_positions, old), (new_positions, new) = parsed(released), parsed(current)
    if new_positions[: len(old_positions)] != old_positions:
        yield f"the positions were {old_positions}"
    if "**" in released and "**" not in current:
        return  # the keywords that it passed on have been spelt out
    for name, default in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif default is not None and new[name] not in (default, "None"):  # None leaves the choice to the body
            yield f"the default of {name} was {default}"
    yield from (f"{name} is new and required" for name in new.keys() - old.keys() if new[name] is None)


@pytest.mark.parametrize(
    ("current", "is_broken"),
    [
        ("(a, b=1, *, c=2)", False),
        ("(a=0, b=1, c=2, *, d=3)", False),
        ("(a, *, b=1, c=2)", True),
        ("(a, d=0, b=1, *, c=2)", True),
        ("(a, b=1)", True),
        ("(a, b=1, *, c=3)", True),
        ("(a, b, *, c=2)", True),
        ("(a, b=1, *, c=2, d)", True),
    ],
)
def test_the_comparison_knows_a_break_from_an_addition(current, is_broken):
    assert any(breaks("(a, b=1, *, c=2)", current)) == is_broken


def by_subject(lines):
    return {subject: bracket + rest for subject, bracket, rest in (line.partition("(") for line in lines)}


@pytest.mark.parametrize("path", NAMES)
def test_a_released_name_keeps_its_members_and_arguments(path):
    released, current = by_subject(NAMES[path]), by_subject(describe(path))
    faults = [f"no longer so: {subject}" for subject in released.keys() - current.keys()]
    for subject in released.keys() & current.keys():
        if released[subject]:
            faults += [f"{subject}: {fault}" for fault in breaks(released[subject], current[subject] or "()")]
    assert faults == []


def test_a_name_with_two_import_paths_keeps_both():
    assert ALIASES
    assert [alias for alias, home in ALIASES if resolve(alias) is not resolve(home)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_a_released_command_keeps_its_arguments_and_flags(command):
    released, current = COMMANDS[command], set(describe_command(command))
    assert [fact for fact in released - current if not fact.endswith(" is required")] == []
    assert [fact for fact in current - released if fact.endswith(" is required")] == []

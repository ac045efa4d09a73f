"""Names and counts as they appear in messages."""

from collections.abc import Sequence


def printable(name: str) -> str:
    """`name` with its control characters spelt out, so that it cannot steer a terminal or break a line."""
    if name.isprintable():
        return name
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in name)


def listing(names: Sequence[str], most: int = 8) -> str:
    """`A, B and C`, or the first few names and how many more there are."""
    shown = [printable(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    """`1 job`, `2,000 jobs`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

"""What blockshop raises and warns of."""

BUG = "a bug in blockshop"


class BlockshopError(Exception):
    """The base of every error that blockshop raises on purpose."""


class Bug(BlockshopError):
    """One of blockshop's checks on its own work failed. The input is not to blame."""

    def __str__(self) -> str:
        return f"{BUG}: {super().__str__()}"


class InputError(BlockshopError, ValueError):
    """A file, value or option that cannot be used. The message gives the place and the cause."""


class JobError(InputError):
    """A fault in one job. A reader uses `index` and `field` to name the row and column it came from."""

    def __init__(self, message: str, index: int = 0, field: str = "") -> None:
        super().__init__(message)
        self.index = index
        self.field = field


class PreconditionError(InputError):
    """An algorithm was asked to run on an instance that its theorem does not cover."""


class BlockshopWarning(UserWarning):
    """Input was usable, but part of it was skipped, rounded or ignored."""


def cause_of(error: Exception) -> str:
    """What to tell the user of `error`. It begins with `BUG` unless the input or the machine is to blame."""
    match error:
        case BlockshopError():
            return str(error)
        case OSError(filename=str(filename), strerror=str(reason)):
            return f"{filename}: {reason}"
        case OSError():
            return error.strerror or str(error)
        case MemoryError():
            return "there is not enough memory for this input"
    return f"{BUG}: {error!r}"

"""What blockshop raises and warns of."""


class BlockshopError(Exception):
    """The base of every error that blockshop raises on purpose."""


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

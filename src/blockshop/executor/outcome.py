"""What goes to a worker and what comes back."""

from dataclasses import dataclass
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Lost:
    """Stands for the answer to a task whose worker died, as one does that runs out of memory."""

    cause: str

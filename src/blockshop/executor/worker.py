"""A local worker process: pickled calls arrive on standard input, and their outcomes leave on standard output.

An outcome is bytes. Text before it is a remark for the parent's log.
"""

import logging
import os
import pickle
import threading
import traceback
from queue import SimpleQueue
from typing import BinaryIO


def serve() -> None:
    # The pipes are moved out of the libraries' way. One that prints would corrupt a reply, and on Windows one that
    # looks at standard input as it loads, as NumPy does, would hang for as long as a thread is reading from it.
    pipe, replies = os.fdopen(os.dup(0), "rb"), _Replies(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    logging.getLogger("blockshop").addHandler(replies)
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, calls), daemon=True).start()
    while True:
        call = calls.get()
        try:
            function, arguments = pickle.loads(call)
            outcome = pickle.dumps((function(*arguments), None))
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            outcome = pickle.dumps((None, error))
        replies.send(outcome)


class _Replies(logging.Handler):
    def __init__(self, pipe: BinaryIO) -> None:
        super().__init__()
        self._pipe, self._turn = pipe, threading.Lock()

    def emit(self, record: logging.LogRecord) -> None:
        self.send(record.getMessage())

    def send(self, reply: bytes | str) -> None:
        try:
            with self._turn:
                pickle.dump(reply, self._pipe)
                self._pipe.flush()
        except OSError:
            os._exit(0)


def _listen(pipe: BinaryIO, calls: SimpleQueue[bytes]) -> None:
    """The input closes when the parent ends, however it ends, and then the worker leaves even in mid-task."""
    try:
        while True:
            calls.put(pickle.load(pipe))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()

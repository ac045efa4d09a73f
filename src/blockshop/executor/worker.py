"""A local worker process: pickled calls arrive on standard input, and their outcomes leave on standard output."""

import os
import pickle
import sys
import threading
import traceback
from queue import SimpleQueue


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that a library that prints cannot corrupt a reply
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        call = calls.get()
        try:
            function, arguments = pickle.loads(call)
            reply = pickle.dumps((function(*arguments), None))
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            reply = pickle.dumps((None, error))
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except OSError:
            os._exit(0)


def _listen(calls: SimpleQueue[bytes]) -> None:
    """The input closes when the parent ends, however it ends, and then the worker leaves even in mid-task."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()

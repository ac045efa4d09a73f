"""Tasks for the executor's tests. Workers import them by name."""

import logging
import os
import signal
import time
from pathlib import Path

from blockshop import InputError


def nothing():
    pass


def mark(path):
    time.sleep(0.2)  # long enough for a task to overtake it, if any could
    with Path(path).open("a") as file:
        file.write("prepared\n")


def read_mark(path):
    return Path(path).read_text(), os.getpid(), os.environ["OMP_NUM_THREADS"]


def square(number):
    print("a library that prints must not corrupt the reply")
    if number == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if number == "refuse":
        raise InputError("not a number")
    return number * number


def announce_and_sleep(path):
    Path(path).with_suffix(".part").write_text(str(os.getpid()))
    Path(path).with_suffix(".part").rename(path)
    time.sleep(600)


def remark_and_read_input(_):
    logging.getLogger("blockshop").warning("%s", "100% compiled")
    return os.path.samestat(os.fstat(0), Path(os.devnull).stat())

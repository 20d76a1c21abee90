"""PyBullet without the banners that it prints from C."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def muted(descriptor: int) -> Iterator[None]:
    sys.stdout.flush()
    saved = os.dup(descriptor)
    with open(os.devnull, "w") as null:
        os.dup2(null.fileno(), descriptor)
    try:
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, descriptor)
        os.close(saved)


with muted(2):
    import pybullet as pb

__all__ = ["muted", "pb"]

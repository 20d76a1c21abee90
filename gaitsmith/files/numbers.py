"""Long lists of weights: one float32 array in memory, and a `.npz` on disk."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import core_schema

from gaitsmith.arrays import Array
from gaitsmith.errors import InputError
from gaitsmith.files.text import read_bytes

MAX_BYTES = 200_000_000


class Numbers:
    """A schema's field for a flat array. It is never changed, and compares by value."""

    def __init__(self, values: Any) -> None:
        try:
            with np.errstate(over="ignore"):
                self.array: Array = np.array(values, dtype=np.float32)
        except (TypeError, ValueError):
            raise ValueError("should be a list of numbers.") from None
        if self.array.ndim != 1 or not np.isfinite(self.array).all():
            raise ValueError("should be one flat list of finite numbers.")
        self.array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.array)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Numbers) and np.array_equal(self.array, other.array)

    def __repr__(self) -> str:
        return f"{len(self):,} numbers"

    def tolist(self) -> list[float]:
        """With the fewest digits that read back the same."""
        return [float(str(value)) for value in self.array]

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            lambda values: values if isinstance(values, cls) else cls(values)
        )


def to_npz(arrays: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_numbers(path: Path, advice: str, sha256: str | None = None) -> dict[str, Numbers]:
    """Every array of a `.npz`. `advice` says what to do about a damaged one."""
    content = read_bytes(path, MAX_BYTES)
    if sha256 is not None and checksum(content) != sha256.lower():
        raise InputError(f"{path} is damaged, or from another gait: its checksum differs. {advice}")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise ValueError
        with np.load(io.BytesIO(content), allow_pickle=False) as saved:
            return {name: Numbers(saved[name]) for name in saved.files}
    except (OSError, ValueError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is damaged: it holds no lists of numbers. {advice}") from None

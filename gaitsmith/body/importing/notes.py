"""What an import changed, and what the user should check."""

from collections.abc import Iterable
from pathlib import Path

from gaitsmith.errors import InputError


class Notes:
    """Notes with the same text are merged into one line, which names all their subjects."""

    def __init__(self, source: Path) -> None:
        self._source = source
        self._repairs: dict[str, list[str]] = {}
        self._warnings: dict[str, list[str]] = {}

    def repair(self, text: str, *subjects: str) -> None:
        self._repairs.setdefault(text, []).extend(subjects)

    def warn(self, text: str, *subjects: str) -> None:
        self._warnings.setdefault(text, []).extend(subjects)

    def error(self, message: str) -> InputError:
        return InputError(f"{self._source}: {message}")

    @property
    def repairs(self) -> list[str]:
        return [_line(*note) for note in self._repairs.items()]

    @property
    def warnings(self) -> list[str]:
        return [_line(*note) for note in self._warnings.items()]


def _line(text: str, subjects: Iterable[str]) -> str:
    names = ", ".join(dict.fromkeys(subjects))
    return f"{text}: {names}." if names else f"{text}."

"""Plain data that is being edited: every change can be undone, and is on disk at once."""

import json
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from gaitsmith.errors import InputError
from gaitsmith.files.text import read_text, write_atomically
from gaitsmith.studio.folder import Folder

DRAFTS = ".gaitsmith-drafts"
UNDO_STEPS = 100


class Draft:
    def __init__(self, folder: Folder, name: str, first: dict[str, Any]) -> None:
        self._folder, self._file = folder, f"{DRAFTS}/{name}.json"
        self._past: list[dict[str, Any]] = []
        self._future: list[dict[str, Any]] = []
        self._gesture: object = None
        self.data = first
        with suppress(InputError, ValueError, TypeError):
            *past, last = json.loads(read_text(folder.readable(Path(self._file)), 20_000_000))
            for data in (*past, last):
                self.check(dict(data))
            self._past, self.data = past, last

    def check(self, data: dict[str, Any]) -> None:
        """Raises `InputError` for what cannot even be a draft."""

    def copy(self) -> dict[str, Any]:
        return deepcopy(self.data)

    def change(self, data: dict[str, Any], gesture: object = None) -> None:
        """Changes in a row with the same `gesture`, such as a drag's, are one step to undo."""
        self.check(data)
        if data == self.data:
            return
        if gesture is None or gesture != self._gesture:
            self._past = [*self._past[1 - UNDO_STEPS :], self.data]
        self._future = []
        self._become(data, gesture)

    def undo(self) -> None:
        if self._past:
            self._future.append(self.data)
            self._become(self._past.pop())

    def redo(self) -> None:
        if self._future:
            self._past.append(self.data)
            self._become(self._future.pop())

    def _become(self, data: dict[str, Any], gesture: object = None) -> None:
        self.data, self._gesture = data, gesture
        path = self._folder.writable(self._file, replace=True)
        write_atomically(path, json.dumps([*self._past, data]))

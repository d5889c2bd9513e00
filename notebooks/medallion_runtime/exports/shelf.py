"""The exported files, each with a note of what it was made from. A file without a note is not ours to remove."""

import os
import shutil
from contextlib import suppress
from pathlib import Path


class Shelf:
    def __init__(self, folder: str, work_folder: str) -> None:
        self._folder = Path(folder)
        self._notes = Path(work_folder, "made")

    def files(self) -> list[str]:
        return os.listdir(self._notes) if os.path.isdir(self._notes) else []

    def holds(self, name: str, version: str) -> bool:
        try:
            return (self._notes / name).read_text(encoding="utf-8") == self._note(name, version)
        except FileNotFoundError:
            return False

    def put(self, name: str, parts: list[str], version: str) -> None:
        """A volume takes only writes from start to end. The file is written so under another name, and then renamed."""
        self._notes.mkdir(parents=True, exist_ok=True)
        (self._notes / name).write_text("", encoding="utf-8")
        with open(self._partial(name), "wb") as whole:
            for part in parts:
                with open(part, "rb") as piece:
                    shutil.copyfileobj(piece, whole, 2**20)
        os.replace(self._partial(name), self._folder / name)
        (self._notes / name).write_text(self._note(name, version), encoding="utf-8")

    def remove(self, name: str) -> None:
        # The volume goes with a product's last `export`.
        files = [self._folder / name, self._partial(name)] if os.path.isdir(self._folder) else []
        for path in (*files, self._notes / name):
            with suppress(FileNotFoundError):
                os.remove(path)

    def _partial(self, name: str) -> Path:
        return self._folder / f".{name}.partial"

    def _note(self, name: str, version: str) -> str:
        return f"{version} {os.stat(self._folder / name).st_size}"

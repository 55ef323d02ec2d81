"""Finished tasks and their figures, kept beside the result folders so that no work is done twice."""

import io
import json
import re
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from filelock import FileLock, Timeout

from opfstudy.errors import InputError
from opfstudy.report.folder import publish_file, reported
from opfstudy.results.figure import Figure

HOME = ".opfstudy"
_TASK_FILE = re.compile(r"\.?[0-9a-f]{40}\.(zip(\.new-[0-9a-f]{8})?|[0-9a-f]{8}-\d+\.npz)")


class TaskStore:
    """One study's finished tasks. While it is open, no other process can write that study's results."""

    def __init__(self, folder: Path) -> None:
        self._home = folder.parent / HOME / folder.name
        self._used: set[str] = set()
        self._lock = FileLock(self._home / "lock")
        with reported(folder):
            self._home.mkdir(parents=True, exist_ok=True)
            try:
                self._lock.acquire(timeout=0)
            except Timeout:
                raise InputError(
                    f"{folder}: another opfstudy is writing these results; wait, or choose another --out"
                ) from None

    def _path(self, key: str) -> Path:
        name = f"{key[:40]}.zip"
        self._used.add(name)
        return self._home / name

    def get(self, key: str) -> bytes | None:
        """A finished task's bytes, or None if its file is missing or damaged."""
        with suppress(Exception):
            data = self._path(key).read_bytes()
            if ZipFile(io.BytesIO(data)).testzip() is None:
                return data
        return None

    def put(self, key: str, data: bytes) -> None:
        publish_file(self._path(key), data)

    def checkpoints(self, key: str, anew: bool) -> Path:
        """The stem of the files in which a task keeps its rolling windows until the study is solved."""
        with suppress(OSError):
            for path in self._home.glob(f"{key[:40]}.*.npz") if anew else ():
                path.unlink()
        return self._home.resolve() / key[:40]

    def figures(self, key: str) -> list[Figure] | None:
        if (data := self.get(key)) is None:
            return None
        file = ZipFile(io.BytesIO(data))
        return [
            Figure(name, caption, {suffix: file.read(f"{n}.{suffix}") for suffix in suffixes})
            for n, (name, caption, suffixes) in enumerate(json.loads(file.read("index.json")))
        ]

    def put_figures(self, key: str, figures: list[Figure]) -> None:
        with ZipFile(data := io.BytesIO(), "w") as file:
            file.writestr("index.json", json.dumps([(each.name, each.caption, list(each.files)) for each in figures]))
            for n, figure in enumerate(figures):
                for suffix, content in figure.files.items():
                    file.writestr(f"{n}.{suffix}", content)
        with suppress(InputError):  # that only costs the time to draw them again
            self.put(key, data.getvalue())

    def prune(self) -> None:
        """Drop what the study no longer asks for. What cannot be dropped only takes room."""
        with suppress(OSError):
            for path in self._home.iterdir():
                if _TASK_FILE.fullmatch(path.name) and path.name not in self._used:
                    path.unlink(missing_ok=True)

    def close(self) -> None:
        self._lock.release()

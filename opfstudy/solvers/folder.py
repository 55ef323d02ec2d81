"""Keeps solvers away from options files that happen to lie in the working folder."""

import threading
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from opfstudy.solvers.base import Options, Setting
from opfstudy.solvers.options import truth

_folder_lock = threading.RLock()  # all threads of a process share its working folder


@contextmanager
def in_empty_folder(options: Options) -> Iterator[dict[str, Setting]]:
    """Work in an empty folder. Gives the options with full paths for the files that they name.

    Bonmin reads `bonmin.opt`, and has no option against it. Ipopt's program reads `ipopt.opt`, SCIP `scip.set`
    and Gurobi `gurobi.env`.
    """
    with _folder_lock:
        with_full_paths = {name: _with_full_path(name, setting) for name, setting in options.items()}
        with TemporaryDirectory(prefix="opfstudy-", ignore_cleanup_errors=True) as empty, chdir(empty):
            yield with_full_paths


def _with_full_path(name: str, setting: Setting) -> Setting:
    if not isinstance(setting, str) or not setting or truth(setting) is not None:
        return setting
    path = Path(setting)
    is_file_option = name.lower().endswith(("file", "file_name", "filename"))
    if is_file_option or (path.suffix and path.is_file()):
        return str(path.absolute())
    return setting

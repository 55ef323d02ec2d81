"""The studies that the command line names."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from opfstudy.case.file import CaseFile
from opfstudy.errors import InputError
from opfstudy.report.folder import legible
from opfstudy.schema.document import read_yaml
from opfstudy.study.load import Study, load_study


class Loaded(NamedTuple):
    studies: list[Study]
    faults: list[tuple[Path, str]]  # the first fault of each bad file
    skipped: list[Path]  # files in a folder that are no studies


def load_studies(paths: Sequence[Path], changes: Sequence[str] = ()) -> Loaded:
    """Load every study before any is solved. A folder stands for the studies in it, but not in those below it."""
    loaded = Loaded(studies=[], faults=[], skipped=[])
    by_name: dict[str, Study] = {}
    changes = [legible(change) for change in changes]  # the locale may not have decoded them
    distinct_files = {path.resolve(): path for path in _files(paths, loaded)}
    for path in distinct_files.values():
        try:
            study = load_study(path, changes)
            first = by_name.setdefault(study.name.casefold(), study)
            if first is not study:
                raise InputError(f"{path}: would share the result folder '{study.name}' with {first.path}")
            loaded.studies.append(study)
        except InputError as error:
            loaded.faults.append((path, str(error)))
    return loaded


def _files(paths: Sequence[Path], loaded: Loaded) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        files = sorted(
            each for each in path.glob("[!.]*") if each.suffix.lower() in (".yaml", ".yml") and each.is_file()
        )
        studies = list(filter(_is_study, files))
        loaded.skipped.extend(each for each in files if each not in studies)
        if not studies:
            loaded.faults.append((path, f"{path}: holds no .yaml file with a scenario"))
        yield from studies


def _is_study(path: Path) -> bool:
    """Whether a file is a study. One with a fault, or with a key that no case has, is, so that it is not skipped."""
    try:
        return any(key not in CaseFile.model_fields for key in read_yaml(path))
    except InputError:
        return True

"""Earlier versions of each project, kept in the user's data folder and not beside the file."""

from __future__ import annotations

import datetime
import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_data_path

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.files.project_file import SUFFIX
from moveleira_gui.files.system import open_shared, with_retries

LATEST_KEPT = 10
DAYS_KEPT = 30
_STAMP = "%Y-%m-%d %H.%M.%S.%f"


class Backup(NamedTuple):
    """An earlier version of a project, with the time at which it was saved."""

    saved: datetime.datetime
    path: Path  # an ordinary project file, or a project's workbook


def backup_folder(path: PathLike) -> Path:
    """Return the folder of a project's backups. Projects of one name do not share a folder."""
    whole = os.path.normcase(os.path.realpath(path))
    code = hashlib.sha256(os.fsencode(whole)).hexdigest()[:8]
    return user_data_path("Moveleira", False) / "backups" / f"{Path(path).stem[:50]}-{code}"


def backups_of(path: PathLike, suffix: str = SUFFIX) -> list[Backup]:
    """Return the project's earlier versions, newest first."""
    found = []
    for file in backup_folder(path).glob(f"*{suffix}"):
        try:
            found.append(Backup(datetime.datetime.strptime(file.stem, _STAMP), file))
        except ValueError:
            continue  # put there by the user
    return sorted(found, reverse=True)


def keep_backup(path: PathLike, suffix: str = SUFFIX) -> None:
    """Copy the file to its backups, and delete the old ones.

    The latest copies stay, and so does the last one of each recent day.
    """
    folder = backup_folder(path)
    folder.mkdir(parents=True, exist_ok=True)
    saved = datetime.datetime.fromtimestamp(os.path.getmtime(path))
    while (folder / f"{saved:{_STAMP}}{suffix}").exists():  # a shared folder's clock is coarse
        saved += datetime.timedelta(microseconds=1)
    with with_retries(lambda: open_shared(path)) as file:
        content = file.read()
    write_bytes(folder / f"{saved:{_STAMP}}{suffix}", content)
    days: set[datetime.date] = set()
    for rank, backup in enumerate(backups_of(path, suffix)):
        last_of_its_day = backup.saved.date() not in days
        days.add(backup.saved.date())
        too_many = rank >= LATEST_KEPT and not (last_of_its_day and len(days) <= DAYS_KEPT)
        if too_many and backup.saved != saved:
            backup.path.unlink()

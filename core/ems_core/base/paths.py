"""Paths as people type them."""

import errno
import os
import sys
from pathlib import Path

BARRED_CHARACTERS = 'On Windows, a name cannot hold any of < > " | ? *.'


def is_barred_name(path: Path, error: OSError) -> bool:
    """Whether Windows refused the path for a character, which it calls an invalid argument."""
    if error.errno != errno.EINVAL:
        return False
    return any(set('<>"|?*') & set(part) for part in path.parts if part != path.anchor)


def user_path(text: str | Path) -> Path:
    """With ~ as the home folder. A name such as "~zones.csv" stays as it is."""
    name = str(text).replace("\0", "?")
    # On Windows, Python takes any word after ~ for a user, whether or not there is one.
    if sys.platform == "win32" and name[1:2] not in ("", "/", "\\"):
        return Path(name)
    return Path(os.path.expanduser(name))  # noqa: PTH111 (Path's own raises for no such user)

"""Where compiled kernels are kept between runs.

Numba notices a change only in the file that defines a function, not in the files it calls. So
the folder is named after all the kernel sources, and any change starts a fresh one.
"""

import hashlib
import os
import platform
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def cache_folder() -> Path:
    digest = hashlib.sha256(f"{sys.version}{version('numba')}{platform.node()}".encode())
    for source in sorted(Path(__file__).resolve().parent.glob("*.py")):
        digest.update(f"{source}{source.stat().st_mtime_ns}".encode())
    try:
        folder = _user_cache() / "ems-desktop" / "kernels" / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # no home to write to: keep them for this run only
        os.environ["EMS_CACHE"] = tempfile.mkdtemp(prefix="ems-")
        cache_folder.cache_clear()
        return cache_folder()
    return folder


def _user_cache() -> Path:
    for name in ("EMS_CACHE", "LOCALAPPDATA", "XDG_CACHE_HOME"):
        if os.environ.get(name):
            return Path(os.environ[name]).resolve()
    return Path.home() / ("Library/Caches" if platform.system() == "Darwin" else ".cache")

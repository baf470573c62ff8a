"""What goes into the bundle, and what stays out."""

import re
import subprocess
import sysconfig
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath

ROOT = Path(__file__).resolve().parents[1]
Entry = tuple[str, str, str]  # as PyInstaller lists a file: its place in the bundle, source, kind

# Readline and GDBM are under the GPL alone. The others are unused.
EXCLUDED_MODULES = [
    *("readline", "_gdbm", "_dbm", "curses", "_curses", "tkinter", "_tkinter"),
    *("setuptools", "pkg_resources", "_distutils_hack", "pip", "pytest", "_pytest", "hypothesis"),
    *("mypy", "pydantic.mypy", "pydantic.v1.mypy", "openpyxl", "pypdf", "dask", "distributed"),
    *("numba.tests", "numba.testing", "numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
    *("pandas.tests", "scipy.tests", "pyqtgraph.examples", "pyqtgraph.opengl"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtQml", "PySide6.QtQuick"),
]
# Imported by compiled code, which PyInstaller cannot read.
HIDDEN_MODULES = [
    *("pyogrio._geometry", "pyogrio._err", "pyogrio._vsi", "pyogrio._ogr", "pyogrio._io"),
    *("osmium.osm.types", "osmium.osm.mutable", "osmium.osm._osm"),
]
_LIBRARY_DATA = ("pyogrio/gdal_data", "pyogrio/proj_data")
_PUBLIC_NAMES = ("ems_core/__init__.pyi", "ems_desktop/__init__.pyi")  # read at start-up
_UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/|opengl32sw|/tests/|\.(pyi|pxd|pyx|h|lib)$"
    r"|/plugins/(egldevice|generic|tls|networkinformation|xcbgl|wayland-graphics)"
    r"|/plugins/.*(direct2d|eglfs|linuxfb|minimal|vnc|vkkhr|gtk3|virtualkeyboard)"
    r"|/imageformats/(lib)?q(gif|pdf|tga|tiff|wbmp|webp)|Qt6?(VirtualKeyboard|Qml|Quick|Pdf)"
    r"|Qt6Network\.dll|^(ucrtbase|api-ms-win-.*)\.dll"  # Windows 10 has its own C runtime
)
# Every Linux desktop has these, and its own copies match its fonts, settings and drivers.
_OF_THE_DESKTOP = re.compile(
    r"lib(stdc\+\+|gcc_s|fontconfig|freetype|g(lib|thread)-2\.0|dbus-1|X11(-xcb)?)\.so"
)
_OPTIONAL_LIBRARY = re.compile(r"(PySide6/Qt/lib/)?lib[^/]*\.so[\d.]*")


def packages() -> dict[str, Path]:
    """The project's packages and their folders, as the wheel has them."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    homes, found = settings["package-dir"], {}
    for package in settings["packages"]:
        top = max((name for name in homes if f"{package}.".startswith(f"{name}.")), key=len)
        found[package] = ROOT.joinpath(homes[top], *package[len(top) :].split("."))
    return found


def modules() -> dict[str, Path]:
    """Every module of the project. Many are imported by name, which PyInstaller cannot see."""
    return {
        package if file.stem == "__init__" else f"{package}.{file.stem}": file
        for package, folder in packages().items()
        for file in sorted(folder.glob("*.py"))
    }


def data_files(site: Path) -> list[tuple[str, str]]:
    """Sources and their folders in the bundle: all that the wheel in `site` has besides code."""
    own = [
        (str(file), str(file.parent.relative_to(site)))
        for package in ("ems_core", "ems_desktop")
        for file in sorted((site / package).rglob("*.*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]
    libraries = Path(sysconfig.get_path("platlib"))
    return own + [(str(libraries / folder), folder) for folder in _LIBRARY_DATA]


def preloaded_libraries(libraries: Path) -> list[tuple[str, str]]:
    """On Windows, OR-Tools loads its DLLs by path, where PyInstaller does not look."""
    folder = "ortools/.libs"
    return [(str(file), folder) for file in sorted((libraries / folder).glob("*.dll"))]


def is_used(entry: Entry) -> bool:
    place = PurePath(entry[0]).as_posix()
    if place in _PUBLIC_NAMES:
        return True
    return not (_UNUSED_FILES.search(place) or _OF_THE_DESKTOP.match(place))


def libraries_needed(file: str) -> list[str]:
    """Those that a Linux binary names itself. `ldd` would add what the desktop's libraries need."""
    headers = subprocess.check_output(["objdump", "-p", file], text=True, timeout=60)
    return re.findall(r"NEEDED\s+(\S+)", headers)


def without_orphans(entries: list[Entry], needs: Callable[[str], Iterable[str]]) -> list[Entry]:
    """Drop the Linux libraries that only dropped files asked for. `needs` gives a file's own."""
    optional = {
        PurePath(place).name: source
        for place, source, kind in entries
        if kind == "BINARY" and _OPTIONAL_LIBRARY.fullmatch(place) and "libpython" not in place
    }
    waiting = [
        source
        for place, source, kind in entries
        if kind in ("BINARY", "EXTENSION") and PurePath(place).name not in optional
    ]
    while waiting:
        waiting += [optional.pop(name) for name in needs(waiting.pop()) if name in optional]
    return [entry for entry in entries if PurePath(entry[0]).name not in optional]

"""Holds a Windows bundle to the libraries that a new Windows 10 has.

Running it shows too little: the computer that built it, and Wine, have more libraries than that.
"""

from collections.abc import Callable, Iterable
from pathlib import Path, PurePath

from installer.contents import Entry

# Part of Windows 10 since version 1809, as are all that start with "api-ms-win-".
_OF_WINDOWS = """
    advapi32 authz bcrypt bcryptprimitives comctl32 comdlg32 crypt32 d3d9 d3d11 d3d12 dbghelp dwmapi
    dwrite dxgi gdi32 icuuc imm32 iphlpapi kernel32 mpr mscms msvcrt netapi32 ntdll ole32 oleaut32
    rpcrt4 secur32 setupapi shell32 shlwapi uiautomationcore user32 userenv uxtheme version winmm
    ws2_32 wtsapi32
"""


class LibraryError(Exception):
    """The bundle would not run on Windows. The message says what to do."""


def imported_by(file: str) -> list[str]:
    import pefile

    with pefile.PE(file, fast_load=True) as binary:
        imports = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        binary.parse_data_directories([imports], import_dllnames_only=True)
        return [entry.dll.decode() for entry in getattr(binary, "DIRECTORY_ENTRY_IMPORT", [])]


def require_whole(entries: list[Entry], needs: Callable[[str], Iterable[str]]) -> None:
    """Every library must be in the bundle or part of Windows, and none may be Wine's own."""
    binaries = {place: source for place, source, kind in entries if kind in ("BINARY", "EXTENSION")}
    system = {f"{name}.dll" for name in _OF_WINDOWS.split()}
    bundled = {PurePath(place).name.lower() for place in binaries}
    for place, source in binaries.items():
        if PurePath(place).name.lower() in system or _is_wines(Path(source)):
            raise LibraryError(f"{source} is the system's or Wine's. Exclude it in contents.py.")
        for name in map(str.lower, needs(source)):
            if name not in bundled | system and not name.startswith("api-ms-win-"):
                raise LibraryError(
                    f"{place} needs {name}, which is not in the bundle. Add it in contents.py, "
                    "or if every Windows 10 has it, list it in windows/libraries.py."
                )


def _is_wines(file: Path) -> bool:
    with file.open("rb") as binary:
        return b"Wine " in binary.read(128)

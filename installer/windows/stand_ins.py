"""Libraries that are part of Windows 10 and that Wine 8 lacks. They are never shipped."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

TOOLS = "x86_64-w64-mingw32-"
ICU_RELEASE = 78


def add_stand_ins(system: Path, qt: Path, icu: Path, python: Path) -> None:
    """Into the folder `system`, for the Qt in `qt`, from conda-forge's ICU and C runtime."""
    shutil.copy(python / "ucrtbase.dll", system)  # Wine's lacks the complex numbers NumPy uses
    _link(system / "bcryptprimitives.dll", forwards={"ProcessPrng": "advapi32.SystemFunction036"})

    # Windows' own ICU has no release number in its names.
    for part in ("icuuc", "icudt"):
        shutil.copy(icu / f"{part}{ICU_RELEASE}.dll", system)
    names = _imported(qt / "Qt6Core.dll", "icuuc.dll")
    forwards = {name: f"icuuc{ICU_RELEASE}.{name}_{ICU_RELEASE}" for name in names}
    _link(system / "icuuc.dll", forwards=forwards)

    # Wine's colour management aborts Qt's search for screens, so this one finds no profile.
    users = (qt / "plugins" / "platforms" / "qwindows.dll", qt / "Qt6Gui.dll")
    failing = {name for user in users for name in _imported(user, "mscms.dll")}
    _link(system / "mscms.dll", failing=failing)


def _imported(file: Path, library: str) -> list[str]:
    """The functions that `file` takes from `library`."""
    listing = subprocess.check_output([f"{TOOLS}objdump", "-p", file], text=True, timeout=60)
    for part in listing.split("DLL Name: ")[1:]:
        if part.lower().startswith(library):
            return re.findall(r"^\t[0-9a-f]+\s.*\s(\w+)$", part.partition("\n\n")[0], re.MULTILINE)
    return []


def _link(
    library: Path, forwards: dict[str, str] | None = None, failing: set[str] | None = None
) -> None:
    """Make a library whose functions are another's, or return zero."""
    exports = [f"{name} = {target}" for name, target in (forwards or {}).items()]
    code = [".text"]
    for name in sorted(failing or ()):
        exports.append(name)
        code += [f".globl {name}", f"{name}:", "xor %eax,%eax", "ret"]
    library.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "code.s").write_text("\n".join([*code, ""]))
        Path(folder, "exports.def").write_text("\n".join(["EXPORTS", *exports, ""]))
        for command in (
            [f"{TOOLS}as", "-o", "code.o", "code.s"],
            [f"{TOOLS}ld", "--shared", "-e", "0", "-o", str(library), "code.o", "exports.def"],
        ):
            subprocess.run(command, cwd=folder, check=True, timeout=60)

"""Gathers the licence notices of all that a bundle holds. A file without one stops the build."""

import json
import re
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path
from typing import Any

from installer.contents import Entry

FILE_NAME = "LICENCES.txt"
_NOTICE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi", ".so", ".pyd", ".dll", ".dylib")
_GPL_ONLY = re.compile(
    r"(lib)?(readline|history|gdbm(_compat)?|rttopo)\.(so|\d)"
    r"|(lib)?Qt6?(VirtualKeyboard|Charts|Graphs|DataVis|Quick3D|WaylandCompositor|NetworkAuth)"
)
_MICROSOFT = re.compile(r"(vcruntime|msvcp|vcomp|concrt)", re.IGNORECASE)
_MICROSOFTS_NOTICE = "Copyright Microsoft Corporation. Redistributable code."
_COMMON = Path("/usr/share/common-licenses")
_EMBEDDED = tomllib.loads(Path(__file__).with_name("embedded.toml").read_text("utf-8"))
_LIBRARIES = tomllib.loads(Path(__file__).with_name("libraries.toml").read_text("utf-8"))


class NoticeError(Exception):
    """The bundle may not be handed on as it is. The message says what to do."""


def gather(entries: Iterable[Entry], own: Path) -> str:
    """The notices for these files, but for the project's own, which are under `own`."""
    owners = {
        Path(str(file.locate())).resolve(): package
        for package in distributions()
        for file in (package.files or [] if package.name != "licensedcode-data" else [])
    }
    packages = {"pyinstaller": distribution("pyinstaller")}  # its loader is in the executable
    sections = {f"Python {sys.version.split()[0]}": _python_notice()}
    from_conda = conda_libraries(Path(sys.base_prefix))
    for _, source, kind in entries:
        if kind == "SYMLINK" or source in (None, "-"):  # "-" is a namespace package
            continue
        file = Path(source).resolve()
        if _GPL_ONLY.match(file.name):
            raise NoticeError(f"{file} is under the GPL alone. Exclude it in contents.py.")
        if file.is_relative_to(own.resolve()):
            continue
        if file in owners:
            packages[_key(owners[file])] = owners[file]
        elif _MICROSOFT.match(file.name):
            sections["Microsoft C++ runtime"] = _MICROSOFTS_NOTICE
        elif file in from_conda:
            sections.update([conda_notice(from_conda[file])])
        elif not _is_pythons(file):
            sections.update([_system_notice(file)])
    standard: set[str] = set()
    for key, package in packages.items():
        sections[f"{package.name} {package.version}"] = package_notice(package)
        for name in _EMBEDDED.get(key, {}).get("libraries", []):
            standard.update(_LIBRARIES[name]["licences"])
    sections = dict(sorted(sections.items(), key=lambda item: item[0].lower()))
    return _lay_out(sections | _texts_referred_to(standard, "".join(sections.values())))


def package_notice(package: Distribution) -> str:
    parts = [
        f"--- {file} ---\n{Path(str(file.locate())).read_text('utf-8', 'replace')}"
        for file in package.files or []
        if _NOTICE.search(str(file)) and file.suffix not in _CODE
    ]
    if inside := _EMBEDDED.get(_key(package)):
        lines = [_library_notice(name) for name in inside["libraries"]]
        heading = "It holds these libraries, whose licences are at the end of this file:"
        source = f"Source code: {inside['source']}"
        parts.insert(0, "\n".join([inside.get("note", ""), heading, *lines, source]).strip())
    if not any(part.partition("\n")[2].strip() for part in parts):
        raise NoticeError(
            f"{package.name} brings no licence text. Name its licence in installer/embedded.toml, "
            "or exclude it in installer/contents.py."
        )
    return "\n\n".join(parts + _rust_crates(package))


def _library_notice(name: str) -> str:
    library = _LIBRARIES[name]
    lines = [f"Copyright (c) {line}" for line in library["copyright"]]
    if library.get("more"):
        lines.append("Its source files name further holders or years.")
    if "note" in library:
        lines.append(library["note"])
    return "\n      ".join([f"  {name}: {', '.join(library['licences'])}", *lines])


def _rust_crates(package: Distribution) -> list[str]:
    crates = [
        f"  {part['name']} {part['version']}: {part['licenses'][0].get('expression', '')}"
        + (f" ({part['author']})" if "author" in part else "")
        for file in package.files or []
        if file.match("sboms/*.cyclonedx.json")
        for part in json.loads(file.read_text("utf-8")).get("components", [])
        if part.get("licenses") and part.get("scope") != "excluded"
    ]
    return ["\n".join(["It was built with these Rust crates:", *crates])] if crates else []


def _key(package: Distribution) -> str:
    return package.name.lower().replace("_", "-")


def _is_pythons(file: Path) -> bool:
    if {"site-packages", "dist-packages"} & set(file.parts):
        return False
    # On Linux the prefix may be /usr, where other libraries live too.
    home = sysconfig.get_path("stdlib") if sys.platform == "linux" else sys.base_prefix
    return file.is_relative_to(Path(home).resolve()) or file.name.startswith(
        ("libpython3", "base_library.zip")
    )


def _python_notice() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        for name in ("LICENSE.txt", "LICENSE_PYTHON.txt"):  # the second is conda's
            if (file := Path(folder, name)).is_file():
                return file.read_text("utf-8")
    raise NoticeError("This Python has no LICENSE.txt. Build with one from python.org.")


def conda_libraries(prefix: Path) -> dict[Path, dict[str, Any]]:
    """The package of each library beside a Python from conda, whose own notice omits them."""
    libraries = {}
    for record in prefix.glob("conda-meta/*.json"):
        package = json.loads(record.read_text("utf-8"))
        if package["name"] != "python":
            files = [name for name in package["files"] if name.endswith(_CODE)]
            libraries.update({(prefix / name).resolve(): package for name in files})
    return libraries


def conda_notice(package: dict[str, Any]) -> tuple[str, str]:
    folder = Path(package["extracted_package_dir"], "info", "licenses")
    files = [file for file in sorted(folder.rglob("*")) if file.is_file()]
    texts = [file.read_text("utf-8", "replace") for file in files]
    if not texts and package["license"] != "blessing":  # SQLite's, which is in the public domain
        raise NoticeError(f"{package['name']} has no licence text in {folder}. Install it again.")
    title = f"{package['name']} {package['version']} (library of Python)"
    return title, "\n\n".join([f"Licence: {package['license']}", *texts])


def _system_notice(file: Path) -> tuple[str, str]:
    """The name and the notice of the Debian package that a library came from."""
    for name in (str(file), str(file).removeprefix("/usr")):  # /lib is a link to /usr/lib
        query = ["dpkg-query", "-S", name]
        try:
            found = subprocess.run(query, capture_output=True, text=True, timeout=60)
        except OSError:
            break
        package = found.stdout.partition(":")[0]
        if package and (notice := Path("/usr/share/doc", package, "copyright")).is_file():
            return f"{package} (system library)", notice.read_text("utf-8", "replace")
    raise NoticeError(
        f"No licence notice was found for {file}. Exclude it in installer/contents.py. "
        "On Linux, build on Debian or Ubuntu with /usr/share/doc in place."
    )


def _texts_referred_to(standard: set[str], notices: str) -> dict[str, str]:
    texts = {f"Licence text: {key}": _standard_text(key) for key in sorted(standard)}
    for name in sorted(set(re.findall(r"common-licenses/([\w.-]*\w)", notices))):
        if (_COMMON / name).is_file():
            texts[f"Licence text: common-licenses/{name}"] = (_COMMON / name).read_text("utf-8")
    return texts


def _standard_text(key: str) -> str:
    name = f"licensedcode/data/licenses/{key}.LICENSE"
    text = Path(str(distribution("licensedcode-data").locate_file(name))).read_text("utf-8")
    return text.split("\n---\n", 1)[1]  # after the collection's own header


def _lay_out(sections: dict[str, str]) -> str:
    rule = "=" * 79
    head = "EMS Desktop includes the software below, each under its own licence.\n\n"
    head += "".join(f"  {title}\n" for title in sections)
    return head + "".join(
        f"\n\n{rule}\n{title}\n{rule}\n\n{text.strip()}\n" for title, text in sections.items()
    )

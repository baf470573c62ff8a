# The PyInstaller recipe. `python installer/start.py bundle` runs it, with the project installed
# as a wheel in the folder `site` beside PyInstaller's work folder.
# The Windows parts have been run under Wine only. The macOS parts are UNTESTED.
import shutil
import sys
import sysconfig
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

work = Path(workpath)
site = work.parents[1] / "site"
sys.path[:0] = [str(site), str(Path(SPECPATH).parent)]

from ems_core import __version__
from installer import contents, icons, notices
from installer.windows import libraries

analysis = Analysis(
    # PyInstaller looks beside the script first, and must find the wheel, not the checkout.
    [str(shutil.copy(Path(SPECPATH, "launch.py"), site))],
    hiddenimports=[*contents.modules(), *contents.HIDDEN_MODULES],
    binaries=contents.preloaded_libraries(Path(sysconfig.get_path("platlib"))),
    datas=[*contents.data_files(site), *copy_metadata("numba")],
    excludes=contents.EXCLUDED_MODULES,
)
files = list(filter(contents.is_used, analysis.binaries + analysis.datas))
if sys.platform == "linux":
    files = contents.without_orphans(files, contents.libraries_needed)
if sys.platform == "win32":
    libraries.require_whole(files, libraries.imported_by)

licences = work / notices.FILE_NAME
licences.write_text(notices.gather([*files, *analysis.pure, *analysis.scripts], own=site), "utf-8")
files.append((licences.name, str(licences), "DATA"))

svg, icon = contents.ROOT / "resources" / "icon.svg", None
if sys.platform != "linux":
    icon = work / ("icon.ico" if sys.platform == "win32" else "icon.icns")
    icon.write_bytes(icons.ico(svg) if sys.platform == "win32" else icons.icns(svg))

archive = PYZ(analysis.pure)


def executable(name, console):
    return EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=icon and str(icon),
        upx=False,
    )


# Only Windows needs two. On macOS the windowed one also works from a terminal.
programs = [executable("ems-desktop", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(executable("ems-desktop-window", console=False))
folder = COLLECT(*programs, files, name="ems-desktop", upx=False)
shutil.copy(licences, folder.name)

if sys.platform == "darwin":
    project = "org.ems-desktop.project"
    BUNDLE(
        folder,
        name="EMS Desktop.app",
        icon=str(icon),
        bundle_identifier="org.ems-desktop.app",
        version=__version__,
        info_plist={
            "CFBundleVersion": __version__,  # PyInstaller sets only the version shown to people
            "NSPrincipalClass": "NSApplication",
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "EMS Desktop project",
                    "CFBundleTypeIconFile": icon.name,
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project,
                    "UTTypeDescription": "EMS Desktop project",
                    "UTTypeIconFile": icon.name,
                    "UTTypeConformsTo": ["public.data", "public.content"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["emsplan"]},
                }
            ],
        },
    )

; The Windows installer. It works for one user, so it needs no administrator.
; setup_program.py defines VERSION, BUNDLE, ICON, KILOBYTES and OUTPUT.

Unicode true
; A 64-bit installer where this NSIS can make one, as Wine may lack its 32-bit half.
!if /FileExists "${NSISDIR}/Stubs/lzma-amd64-unicode"
  Target amd64-unicode
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include x64.nsh

!define WINDOW "$INSTDIR\ems-desktop-window.exe"
!define PREVIOUS "$INSTDIR\_previous"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\EMSDesktop"
!define CLASSES "Software\Classes"
!define PROJECT "EMSDesktop.Project"
!define OLDEST_BUILD 17763  ; Windows 10 1809, the oldest that Qt supports

Name "EMS Desktop"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor lzma
AllowSkipFiles off
BrandingText "EMS Desktop ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\EMS Desktop"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "EMS Desktop"
VIAddVersionKey FileDescription "EMS Desktop installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs EMS Desktop ${VERSION} for you alone. It needs no \
administrator and no network.$\r$\n$\r$\nAn earlier version is replaced. Your projects and \
settings are kept."
!insertmacro MUI_PAGE_WELCOME
!define MUI_PAGE_CUSTOMFUNCTION_PRE SkipIfUpgrading
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_FINISHPAGE_SHOWREADME ""  ; the page's second tick box, put to another use
!define MUI_FINISHPAGE_SHOWREADME_TEXT "Put a shortcut on the desktop"
!define MUI_FINISHPAGE_SHOWREADME_FUNCTION AddDesktopShortcut
!define MUI_FINISHPAGE_SHOWREADME_NOTCHECKED
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes EMS Desktop. Your projects and settings are kept."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Var Replacing  ; 1 from when the earlier version is moved aside until the new one is whole

!macro Refuse reason
  MessageBox MB_OK|MB_ICONSTOP "${reason}" /SD IDOK
  SetErrorLevel 2
  Abort "${reason}"
!macroend

; Windows does not let a running program be opened for writing.
!macro RequireClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "EMS Desktop is running. Save your work, close it, and press Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort "EMS Desktop is running, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; The program's own files, by name. Anything else in its folder is the planner's.
!macro MoveProgram from to
  Rename "${from}\ems-desktop.exe" "${to}\ems-desktop.exe"
  Rename "${from}\ems-desktop-window.exe" "${to}\ems-desktop-window.exe"
  Rename "${from}\LICENCES.txt" "${to}\LICENCES.txt"
  Rename "${from}\_internal" "${to}\_internal"
!macroend

!macro RemoveProgram folder
  RMDir /r "${folder}\_internal"
  Delete "${folder}\ems-desktop.exe"
  Delete "${folder}\ems-desktop-window.exe"
  Delete "${folder}\LICENCES.txt"
!macroend

!macro RemovePrevious
  !insertmacro RemoveProgram "${PREVIOUS}"
  RMDir "${PREVIOUS}"
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"  ; associations changed
!macroend

Function .onInit
  ReadRegStr $0 HKLM "Software\Microsoft\Windows NT\CurrentVersion" CurrentBuildNumber
  ${If} $0 < ${OLDEST_BUILD}
  ${OrIfNot} ${RunningX64}
    !insertmacro Refuse "EMS Desktop needs 64-bit Windows 10 (version 1809 or newer) or Windows 11."
  ${EndIf}
FunctionEnd

Function SkipIfUpgrading
  ${If} ${FileExists} "${WINDOW}"
    Abort
  ${EndIf}
FunctionEnd

Function AddDesktopShortcut
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$DESKTOP\EMS Desktop.lnk" "${WINDOW}"
FunctionEnd

Function RequireFolder
  ${If} ${FileExists} "$INSTDIR\_internal\*"
  ${AndIfNot} ${FileExists} "$INSTDIR\_internal\ems_desktop\*"
  ${AndIfNot} ${FileExists} "$INSTDIR\ems-desktop.exe"
    !insertmacro Refuse "$INSTDIR holds another program. Choose another folder."
  ${EndIf}
  !insertmacro RequireClosed "${WINDOW}"
  !insertmacro RequireClosed "$INSTDIR\ems-desktop.exe"
  !insertmacro RemovePrevious
  ClearErrors
  CreateDirectory "${PREVIOUS}"
  ${If} ${Errors}
    !insertmacro Refuse "You may not write to $INSTDIR. Choose a folder of your own."
  ${EndIf}
FunctionEnd

Function CopyProgram
  ; Two versions' libraries must not be mixed, and the earlier one must outlast a failure.
  !insertmacro MoveProgram "$INSTDIR" "${PREVIOUS}"
  ${If} ${FileExists} "$INSTDIR\_internal\*"
    !insertmacro MoveProgram "${PREVIOUS}" "$INSTDIR"
    RMDir "${PREVIOUS}"
    !insertmacro Refuse "A file in $INSTDIR is in use. Close other programs, and try again."
  ${EndIf}
  StrCpy $Replacing 1
  SetOutPath "$INSTDIR"
  File "${BUNDLE}\ems-desktop.exe" "${BUNDLE}\ems-desktop-window.exe" "${BUNDLE}\LICENCES.txt"
  SetOutPath "$INSTDIR\_internal"
  File /r "${BUNDLE}\_internal\*"
  ClearErrors
  WriteUninstaller "$INSTDIR\uninstall.exe"
  ${If} ${Errors}
    !insertmacro Refuse "$INSTDIR\uninstall.exe could not be written. Free some space, and try again."
  ${EndIf}
  StrCpy $Replacing 0
  !insertmacro RemovePrevious
FunctionEnd

Function .onInstFailed
  ${If} $Replacing == 1
    SetOutPath "$TEMP"
    !insertmacro RemoveProgram "$INSTDIR"
    !insertmacro MoveProgram "${PREVIOUS}" "$INSTDIR"
    RMDir "${PREVIOUS}"
  ${EndIf}
FunctionEnd

Function Register
  SetOutPath "$DOCUMENTS"  ; where the shortcut starts the program
  CreateShortcut "$SMPROGRAMS\EMS Desktop.lnk" "${WINDOW}"

  WriteRegStr HKCU "${CLASSES}\.emsplan" "" "${PROJECT}"
  WriteRegStr HKCU "${CLASSES}\.emsplan\OpenWithProgids" "${PROJECT}" ""
  WriteRegStr HKCU "${CLASSES}\${PROJECT}" "" "EMS Desktop project"
  WriteRegStr HKCU "${CLASSES}\${PROJECT}\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "${CLASSES}\${PROJECT}\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro TellExplorer

  WriteRegStr HKCU "${LISTING}" DisplayName "EMS Desktop"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "${WINDOW},0"
  WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
FunctionEnd

Section
  AddSize ${KILOBYTES}  ; files copied in a function are not counted
  Call RequireFolder
  Call CopyProgram
  Call Register
SectionEnd

Function un.Register
  Delete "$SMPROGRAMS\EMS Desktop.lnk"
  Delete "$DESKTOP\EMS Desktop.lnk"
  DeleteRegKey HKCU "${CLASSES}\${PROJECT}"
  DeleteRegKey HKCU "${CLASSES}\.emsplan"
  DeleteRegKey HKCU "${LISTING}"
  !insertmacro TellExplorer
FunctionEnd

Section Uninstall
  !insertmacro RequireClosed "${WINDOW}"
  !insertmacro RequireClosed "$INSTDIR\ems-desktop.exe"
  !insertmacro RemoveProgram "$INSTDIR"
  !insertmacro RemovePrevious
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  ; The settings, the log and autosaved work lie beside the compiled code, and stay.
  RMDir /r "$LOCALAPPDATA\ems-desktop\kernels"
  ReadRegStr $0 HKCU "${LISTING}" InstallLocation
  ${If} $0 == $INSTDIR  ; else these are now those of a copy in another folder
    Call un.Register
  ${EndIf}
SectionEnd

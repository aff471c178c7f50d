; Installs Moveleira for one user. build.py defines VERSION, STAGE, OUT and KILOBYTES.
; Only what this script names is ever deleted, so the user's files are safe even in its folder.

Unicode true
; The product is 64-bit, so its setup is too where NSIS can do that, as Debian's can.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
  Target amd64-unicode
!endif
ManifestDPIAware true
RequestExecutionLevel user

!include LogicLib.nsh
!include MUI2.nsh
!include Win\COM.nsh
!include Win\Propkey.nsh
!include WinVer.nsh
!include x64.nsh

!define RUNTIME "$INSTDIR\moveleira-python"
!define ICON "$INSTDIR\moveleira.ico"
!define START "-m moveleira_gui"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Moveleira"
!define FILE_TYPE "Moveleira.Project"

Name Moveleira
BrandingText "Moveleira ${VERSION}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Moveleira"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

!define MUI_ICON "..\resources\icon.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_LANGDLL_ALLLANGUAGES
!define MUI_LANGDLL_WINDOWTITLE "Moveleira"
!define MUI_LANGDLL_INFO "Escolha o idioma. / Choose the language."
!define MUI_LANGDLL_REGISTRY_ROOT HKCU
!define MUI_LANGDLL_REGISTRY_KEY "${UNINSTALL_KEY}"
!define MUI_LANGDLL_REGISTRY_VALUENAME InstallerLanguage
!define MUI_FINISHPAGE_RUN "${RUNTIME}\pythonw.exe"
!define MUI_FINISHPAGE_RUN_PARAMETERS "${START}"

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE PortugueseBR
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_RESERVEFILE_LANGDLL

LangString ProjectFile ${LANG_PORTUGUESEBR} "Projeto do Moveleira"
LangString ProjectFile ${LANG_ENGLISH} "Moveleira project"
LangString Running ${LANG_PORTUGUESEBR} "O Moveleira está aberto. Salve o seu trabalho, feche-o e tente de novo."
LangString Running ${LANG_ENGLISH} "Moveleira is running. Save your work, close it and try again."
LangString TooOld ${LANG_PORTUGUESEBR} "O Moveleira precisa do Windows 10 versão 1809 ou mais novo, de 64 bits."
LangString TooOld ${LANG_ENGLISH} "Moveleira needs 64-bit Windows 10 version 1809 or later."

; A running program cannot be opened for writing.
!macro RemoveRuntime
  ${Do}
    ClearErrors
    ${IfNot} ${FileExists} "${RUNTIME}\python.exe"
      ${Break}
    ${EndIf}
    FileOpen $0 "${RUNTIME}\python.exe" a
    FileClose $0
    FileOpen $0 "${RUNTIME}\pythonw.exe" a
    FileClose $0
    ${IfNot} ${Errors}
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
  RMDir /r "${RUNTIME}"
!macroend

; With the window's own AppUserModelID, so that pinning the window pins this shortcut.
!macro Shortcut path
  CreateShortcut "${path}" "${RUNTIME}\pythonw.exe" "${START}" "${ICON}"
  !insertmacro ComHlpr_CreateInProcInstance ${CLSID_ShellLink} ${IID_IPersistFile} r0 ""
  ${If} $0 P<> 0
    ${IPersistFile::Load} $0 '("${path}", 2)'
    ${IUnknown::QueryInterface} $0 '("${IID_IPropertyStore}", .r1)'
    ${If} $1 P<> 0
      System::Call 'oleaut32::SysAllocString(w "Moveleira.Moveleira") p.r4'
      System::Call '*${SYSSTRUCT_PROPERTYKEY}(${PKEY_AppUserModel_ID}) p.r2'
      System::Call '*${SYSSTRUCT_PROPVARIANT}(${VT_LPWSTR}, , p r4) p.r3'
      ${IPropertyStore::SetValue} $1 '($2, $3)'
      ${IPropertyStore::Commit} $1 ""
      ${IPersistFile::Save} $0 '("${path}", 1)'
      ${IUnknown::Release} $1 ""
    ${EndIf}
    ${IUnknown::Release} $0 ""
  ${EndIf}
!macroend

!macro RefreshIcons
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  !insertmacro MUI_LANGDLL_DISPLAY
FunctionEnd

Function un.onInit
  !insertmacro MUI_UNGETLANGUAGE
FunctionEnd

Section
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} 17763 ; the oldest that Qt runs on
    MessageBox MB_OK|MB_ICONSTOP "$(TooOld)" /SD IDOK
    Abort
  ${EndIf}
  !insertmacro RemoveRuntime

  SetOutPath "${RUNTIME}"
  File /r "${STAGE}\runtime\*"
  SetOutPath "$INSTDIR"
  File "${STAGE}\THIRD-PARTY-NOTICES.txt"
  File /oname=moveleira.ico "${MUI_ICON}"
  FileOpen $0 "$INSTDIR\moveleira.cmd" w
  FileWrite $0 '@"%~dp0moveleira-python\python.exe" ${START} %*$\r$\n'
  FileClose $0
  WriteUninstaller "$INSTDIR\uninstall-moveleira.exe"

  ; A shortcut starts in the current output folder.
  SetOutPath "$DOCUMENTS"
  !insertmacro Shortcut "$SMPROGRAMS\Moveleira.lnk"
  !insertmacro Shortcut "$DESKTOP\Moveleira.lnk"

  WriteRegStr HKCU "Software\Classes\.moveleira" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "$(ProjectFile)"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "${ICON}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open" FriendlyAppName Moveleira
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"${RUNTIME}\pythonw.exe" ${START} "%1"'
  !insertmacro RefreshIcons

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName Moveleira
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${ICON}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall-moveleira.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall-moveleira.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveRuntime
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  Delete "$INSTDIR\moveleira.cmd"
  Delete "${ICON}"
  Delete "$INSTDIR\uninstall-moveleira.exe"
  RMDir "$INSTDIR"
  RMDir /r "$LOCALAPPDATA\Moveleira\Cache"
  Delete "$SMPROGRAMS\Moveleira.lnk"
  Delete "$DESKTOP\Moveleira.lnk"

  ReadRegStr $0 HKCU "Software\Classes\.moveleira" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "Software\Classes\.moveleira"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshIcons
SectionEnd

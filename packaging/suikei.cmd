@echo off
setlocal
if not exist "%~dp0python\python.exe" goto unpack
rem Another Python on this PC must not reach into ours.
set PYTHONHOME=
set PYTHONPATH=
set PYTHONNOUSERSITE=1
"%~dp0python\python.exe" -P -c "import sys; from suikei.cli import main; sys.exit(main())" %*
set SUIKEI_STATUS=%errorlevel%
if %SUIKEI_STATUS% equ 0 exit /b 0
rem suikei keeps its own window open. The message must stay too if Windows ended it, or if it
rem cannot start, as when Python is blocked or a file is lost.
if %SUIKEI_STATUS% gtr 255 goto wait
if %SUIKEI_STATUS% lss 0 goto wait
"%~dp0python\python.exe" -P -c "import suikei.cli" 2>nul
if %errorlevel% equ 0 exit /b %SUIKEI_STATUS%
:wait
pause
exit /b %SUIKEI_STATUS%

:unpack
echo ERROR: python フォルダがありません。zip を右クリックして「すべて展開」を選び、展開先の suikei.cmd を開いてください。
pause
exit /b 1

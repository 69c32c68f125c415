@echo off
setlocal
if not exist "%~dp0python\python.exe" goto unpack
rem Another Python on this PC must not reach into ours.
set PYTHONHOME=
set PYTHONPATH=
set PYTHONNOUSERSITE=1
"%~dp0python\python.exe" -P -c "import sys; from suikei.cli import main; sys.exit(main())" %*
set SUIKEI_STATUS=%errorlevel%
rem suikei keeps its own window open. Any other status is Windows', whose message must stay too.
if %SUIKEI_STATUS% gtr 255 pause
if %SUIKEI_STATUS% lss 0 pause
exit /b %SUIKEI_STATUS%

:unpack
echo ERROR: python フォルダがありません。zip を右クリックして「すべて展開」を選び、展開先の suikei.cmd を開いてください。
pause
exit /b 1

@echo off
rem A command prompt that knows `suikei`, in the folder that is dropped here.
set "PATH=%~dp0;%PATH%"
cd /d "%USERPROFILE%"
rem Explorer quotes no path for a full-width space or a comma, at which the first argument ends.
if not "%~1"=="" pushd %*
echo ここに suikei のコマンドを入力できます。一覧は suikei --help で表示します。
cmd /k

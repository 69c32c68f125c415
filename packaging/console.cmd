@echo off
rem A command prompt that knows `suikei`, in the folder that is dropped here.
set "PATH=%~dp0;%PATH%"
cd /d "%USERPROFILE%"
if not "%~1"=="" pushd "%~1"
echo ここに suikei のコマンドを入力できます。一覧は suikei --help で表示します。
cmd /k

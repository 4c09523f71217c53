@echo off
rem Double-click to start MineRel. Any Python will do here: run.py looks for a suitable one.
setlocal
title MineRel
if not exist "%~dp0run.py" goto not_unpacked

set "launcher=py -3"
%launcher% -c "import sys" >nul 2>nul
if "%errorlevel%"=="0" goto start
set "launcher=python"
%launcher% -c "import sys" >nul 2>nul
if "%errorlevel%"=="0" goto start
set "own=%LOCALAPPDATA%\Programs\Python\Python"
for %%V in (315 314 313 312 311) do if exist "%own%%%V\python.exe" set launcher="%own%%%V\python.exe"
%launcher% -c "import sys" >nul 2>nul
if "%errorlevel%"=="0" goto start

echo MineRel needs Python, and none was found. Install Python 3.13 from python.org:
echo take the "Windows installer (64-bit)". Then double-click this file again.
goto failed

:not_unpacked
echo This file must stay in MineRel's folder. If that is a ZIP file, right-click it,
echo choose Extract All, and double-click this file in the new folder.
goto failed

:start
echo MineRel opens in your browser. Keep this window open while you work; closing it stops MineRel.
%launcher% "%~dp0run.py" %*
if "%errorlevel%"=="0" exit /b 0

:failed
pause
exit /b 1

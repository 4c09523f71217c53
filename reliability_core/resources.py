"""Where the pages, theme and shipped data are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

PACKAGE_FOLDER = Path(__file__).resolve().parent
APP_FOLDER = PACKAGE_FOLDER / "_app" if (PACKAGE_FOLDER / "_app").is_dir() else PACKAGE_FOLDER.parent
DATA_FOLDER = APP_FOLDER / "data"

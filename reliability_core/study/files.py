"""A study as one file: a ZIP archive of `study.json` and the source files, byte for byte. It holds no code."""

import io
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field

from reliability_core import __version__
from reliability_core.documents import Strict, checked, versioned_json
from reliability_core.errors import InputError
from reliability_core.intake.reading.grid import MOST_BYTES
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.resources import DATA_FOLDER
from reliability_core.study.settings import Settings

VERSION = 2
SUFFIX = ".minerel"
MOST_FILES, MOST_UNPACKED = 500, 5 * MOST_BYTES
_MANIFEST = "study.json"
_DAMAGED = (
    "This study is damaged, or is not a study at all. Nothing was changed. Open another copy, or load the export again."
)


class Watch(Strict):
    """A folder whose new exports are added to the study. `left_out` has the SHA-256 of each that the user declined."""

    folder: str = Field(min_length=1, max_length=1000)
    paused: bool = False
    left_out: tuple[str, ...] = ()


class Manifest(Strict):
    format: Literal["minerel-study"] = "minerel-study"
    version: Literal[1, 2] = 2
    written_by: str = __version__
    name: str = Field(max_length=200)
    synthetic: bool = False
    files: tuple[str, ...] = Field(max_length=MOST_FILES)
    recipe: Recipe
    settings: Settings
    watch: Watch | None = None


@dataclass(frozen=True)
class Study:
    """The source files, how to read them, and the user's choices."""

    name: str = "New study"
    sources: tuple[Source, ...] = ()
    recipe: Recipe = field(default_factory=Recipe)
    settings: Settings = field(default_factory=Settings)
    synthetic: bool = False
    watch: Watch | None = None

    def to_bytes(self) -> bytes:
        files = tuple(source.name for source in self.sources)
        manifest = Manifest(
            name=self.name[:200],
            synthetic=self.synthetic,
            files=files,
            recipe=self.recipe,
            settings=self.settings,
            watch=self.watch,
        )
        text = manifest.model_dump_json(indent=1, exclude=None if self.watch else {"watch"})
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            members = {_MANIFEST: text.encode()} | {f"sources/{i}": s.data for i, s in enumerate(self.sources)}
            for name, data in members.items():
                # Every change saves the study again, so a large export is stored as it is.
                method = zipfile.ZIP_DEFLATED if len(data) < 2**22 else zipfile.ZIP_STORED
                archive.writestr(zipfile.ZipInfo(name), data, method, 1)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Study":
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
                    raise InputError("This study unpacks to more than 1,000 MB, which is over the limit.")
                manifest = read_manifest(archive)
                sources = tuple(Source(name, archive.read(f"sources/{i}")) for i, name in enumerate(manifest.files))
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            KeyError,
            ValueError,
            EOFError,
            OSError,
            RuntimeError,
            OverflowError,
        ) as error:
            raise InputError(_DAMAGED) from error
        return cls(manifest.name, sources, manifest.recipe, manifest.settings, manifest.synthetic, manifest.watch)


def read_manifest(archive: zipfile.ZipFile) -> Manifest:
    manifest = checked(Manifest, versioned_json(archive.read(_MANIFEST), "study", VERSION), "study")
    # Format 1 saved only the user's answers, and left the rest to that release's guesses.
    return manifest if manifest.version > 1 else manifest.changed(recipe=manifest.recipe.changed(keeps_guesses=True))


def demo_study() -> Study:
    """The synthetic mine that ships with the product."""
    recipe = Recipe(kinds={"PM01": "failure", "PM02": "replacement", "PM03": "pm"})
    return Study("Demo mine (synthetic)", (Source.from_path(DATA_FOLDER / "demo-mine.csv"),), recipe, synthetic=True)


def blank_template() -> str:
    """The headings that intake knows, with made-up rows to overwrite."""
    return (
        "Asset,Start date,Work type,Description,Subsystem,Hour meter,Downtime (h),Cost\n"
        "EXAMPLE-1,2025-01-13 06:30,Breakdown,Hoist hose blown,Hydraulics,12040,3.5,1800\n"
        "EXAMPLE-1,2025-01-20 07:00,Service,500 HR SERVICE,,12150,6,2400\n"
        "EXAMPLE-1,2025-02-14 09:00,Replacement,Planned engine change-out,Engine,12560,48,210000\n"
    )


def is_study(source: Source) -> bool:
    """The manifest is always the archive's first member, whose name stands at a fixed place."""
    return (source.data[:2] == b"PK" and source.data.startswith(_MANIFEST.encode(), 30)) or source.name.endswith(SUFFIX)

"""Bytes to text."""

import codecs
import re
from typing import NamedTuple

from reliability_core.errors import InputError
from reliability_core.intake.reading.headings import roles_for
from reliability_core.words import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The letters that ordinary text in each code page's languages uses, in order of how likely the code page is.
_ALPHABETS = {
    "cp1252": "àáâãäåæçèéêëíîïñóôõöøùúûüßœ",
    "cp1254": "âçğıİîöşûü",
    "cp1250": "áăâąäćčďéęěíîĺľłńňóôöőŕřśšşťţúůüűýźżž",
    "cp850": "àáâãäçèéêëíîïñóôõöùúûüß",
    "mac_roman": "àáâãäçèéêëíîïñóôõöùúûüß",
}
_SIGNS = "€£¥°ºª§µ±²³¼½¾×–—‘’“”…•«»¿¡©®™·´\u00a0"
_OTHER_PAGES = ["cp1251", "cp1253", "cp1256", "gb18030", "cp932", "cp949", "cp950", "cp1252"]
# The byte pairs of each East Asian code page's everyday characters, its punctuation included.
_EVERYDAY = {
    "gb18030": rb"[\xa1\xa3\xa8\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x97][\x40-\xfc]",
    "cp950": rb"[\xa1\xa4-\xc6][\x40-\xfe]",
}
_SURELY_KOREAN = 15
"""Hangul shares its bytes with three fifths of everyday Chinese, so Chinese seldom has this many characters inside."""


class Decoded(NamedTuple):
    """`note` says if the encoding was guessed. `encodings` are those that fit equally well, where several do."""

    text: str
    note: str = ""
    encodings: tuple[str, ...] = ()


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """A byte-order mark or valid UTF-8 outranks `encoding`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    if marked:
        return Decoded(_checked(_strictly(data, marked)))
    try:
        return Decoded(_checked(data.decode("utf-8")))
    except UnicodeDecodeError:
        pass
    if encoding:
        return Decoded(_checked(_strictly(data, encoding)))
    _checked(data[:20_000].decode("latin-1"))
    mostly = data.decode("utf-8", "replace")
    damaged = mostly.count("\ufffd")
    if len(mostly) - len(mostly.encode("ascii", "ignore")) > 3 * damaged:
        return Decoded(mostly, f"The file is UTF-8 with {damaged:,} damaged characters, each shown as \ufffd.")
    guess, *rivals = _code_pages(data)
    note = f"The file does not state its encoding; it was read as {guess}. If accents look wrong, set the encoding."
    return Decoded(_checked(data.decode(guess, "replace")), note, (guess, *rivals) if rivals else ())


def _wide_encoding(data: bytes) -> str | None:
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError as error:
        raise InputError(f"{quoted(encoding)} is not an encoding. Try utf-8, cp1252 or cp1254.") from error
    except ValueError as error:
        raise InputError(f"It is not valid {encoding} text; it may be cut short. Export it again.") from error


def _checked(text: str) -> str:
    text = text.rstrip("\x00\x1a")
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", text[:20_000])) > len(text[:20_000]) / 100:
        raise InputError("It is not a table: it holds binary data. Export the records as CSV or Excel.")
    return text.replace("\x00", "").replace("\x0c", "")


def _code_pages(data: bytes) -> list[str]:
    """The code page that gives only its languages' everyday letters, or all that do; else charset-normalizer's pick."""
    start = max(re.search(rb"[\x80-\xff]", data).start() - 100, 0)  # type: ignore[union-attr]
    sample = data[start : start + 300_000]
    sample = sample[: sample.rfind(b"\n") + 1] if len(sample) == 300_000 else sample
    if asian := _east_asian(sample):
        return asian
    high = bytes(byte for byte in sample if byte > 127)
    # Cyrillic, Greek and Asian text runs its high bytes together; Latin text seldom does.
    if sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample))) < len(high) / 2:

        def strangeness(page: str) -> int:
            text, usual = sample.decode(page, "replace"), _ALPHABETS[page] + _ALPHABETS[page].upper() + _SIGNS
            misplaced = re.findall(r"[a-z][À-ÖØ-Þ]|[a-z][^\w\x00-\x7f’´–—\u00a0][a-z]", text)
            return sum(character not in usual for character in high.decode(page, "replace")) + len(misplaced)

        return [min(_ALPHABETS, key=strangeness)]
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
    if best and best.encoding in _EVERYDAY:
        # Its pick among these is little better than chance, so every one that reads the text stays open.
        return [best.encoding, *(page for page in _EVERYDAY if page != best.encoding and _reads(sample, page))]
    return [best.encoding if best else "cp1252"]


def _reads(sample: bytes, page: str) -> bool:
    return "\ufffd" not in sample.decode(page, "replace")


def _east_asian(sample: bytes) -> list[str]:
    fitting: dict[str, tuple[int, int]] = {}
    for page, everyday in _EVERYDAY.items():
        text = sample.decode(page, "replace")
        wide = {character for character in text if not character.isascii()}
        usual = sum(bool(re.fullmatch(everyday, character.encode(page, "replace"))) for character in wide)
        # An accented letter and the letter after it can pass for one character, but not for whole words.
        in_words = len(re.findall(r"[^\x00-\x7f]{2}", text)) > len(re.findall(r"[A-Za-z][^\x00-\x7f]", text))
        if usual >= 0.9 * len(wide) and in_words and _reads(sample, page):
            known = sum(bool(roles_for(cell.strip('" '))) for cell in re.split(r"[,;\t\r\n]", text[:500]))
            fitting[page] = (known, page == "cp949" and len(wide) >= _SURELY_KOREAN)
    return [page for page, evidence in fitting.items() if evidence == max(fitting.values())]

"""Texts that look the same and are stored differently: é as one character, or as e and an accent."""

import unicodedata
from collections.abc import Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_COMBINING = r"[\p{M}\x{1161}-\x{11ff}]"


def unify_spellings(tables: Sequence[pd.DataFrame]) -> None:
    """Give canonically equal cells their commonest form, in place.

    A text with one form keeps it, composed or not, since saved answers and selections name it so.
    """
    columns = [
        (table, heading)
        for table in tables
        for heading in table
        if pc.all(pc.string_is_ascii(pa.array(table[heading]))).as_py() is False
    ]
    if not any(pc.any(pc.match_substring_regex(pa.array(table[h]), _COMBINING)).as_py() for table, h in columns):
        return
    counts = pd.concat([table[heading] for table, heading in columns]).value_counts().sort_index()
    usual: dict[str, str] = {}
    rarer = {
        text: form
        for text in counts.sort_values(ascending=False, kind="stable").index.tolist()
        if (form := usual.setdefault(unicodedata.normalize("NFC", text), text)) != text
    }
    for table, heading in columns:
        texts = table[heading]
        if (changed := texts.isin(list(rarer))).any():
            table[heading] = texts.mask(changed, texts[changed].map(rarer))

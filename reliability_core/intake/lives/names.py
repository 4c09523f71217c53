"""A component's plain name: in lower case, singular, and without its position."""

import re

_POSITION = re.compile(
    r"""(?<![\w/])(?:
        (?:pos(?:ition|ici[oó]n|i[cç][aã]o)?|no)\.?\s*\#?[0-9]{1,2} | \#\s*[0-9]{1,2} | (?<=\w\s)[0-9]{1,2}$
        | (?:left|right)(?:[ -]hand)?(?:\sside)? | front | rear | inner | outer | [lr]/?h(?:/?[sfr])? | [lr][fr]
        | izq(?:uierd[oa])? | der(?:ech[oa])? | delanter[oa] | traser[oa]
        | esq(?:uerd[oa])? | dir(?:eit[oa])? | dianteir[oa] | traseir[oa]
    )(?![\w/])""",
    re.VERBOSE,
)
_PLURALS = (
    (r"(?<=[a-z]{3})ies$", "y"),
    (r"(?:(?<=ss|sh|ch)|(?<=x)|(?<=[a-z]{2}[td]or))es$", ""),
    (r"(?<=[a-z]{2}[^siu\W])s$", ""),
)


def plain_name(text: str) -> str:
    """Such as "final drive" for "LH Final Drives". A name that is only a position stays as it is."""
    whole = " ".join(text.lower().replace("_", " ").split())
    name = " ".join(re.sub(r"\(\W*\)", " ", _POSITION.sub(" ", whole)).split()).strip(" ,.-–:") or whole
    for ending, singular in _PLURALS if " de " not in name else ():
        if re.search(ending, name):
            return re.sub(ending, singular, name)
    return name

"""The built-in keywords from job text to subsystem: for mobile equipment, and for fixed plant."""

from reliability_core.intake.job_text.lexicon import entries_of, vocabulary_file

OTHER = "Other"

_FILE = vocabulary_file("subsystems")
BUILT_IN, FOR_PLANT = (
    {word: subsystem for subsystem, words in _FILE[equipment].items() for word, *_ in entries_of(words)}
    for equipment in ("mobile", "plant")
)
SUBSYSTEMS = (*_FILE["mobile"], OTHER)
COMMON_WORDS, NOT_TYPOS = (frozenset(_FILE[name].split()) for name in ("common_words", "not_typos"))

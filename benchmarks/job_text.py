"""How well, and how fast, job texts are read. Give the folder of reference data; see docs/validation.md.

Two texts in five are held back by a hash, and were not read while the vocabulary was written. It prints only counts.
"""

import argparse
import csv
import hashlib
import json
import re
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import in_own_process
from reliability_core.intake.job_text.jobs import read_jobs
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.job_text.subsystems import by_component, classify

VERBS = {
    "replace": r"\b(?:replace|replaced|replacing|replacement|change out|changeout|renew)\b",
    "repair": r"\brepair(?:s|ed)?\b",
    "inspect": r"\binspect(?:ion|ions)?\b",
}
LABELS = {"Replace": "replace", "Repair": "repair", "Inspect": "inspect", "Diagnose": "inspect"}
Score = tuple[str, pd.Series]


def is_held_back(corrected: str) -> bool:
    """By the words of the corrected text, so that one job on two machines falls on one side."""
    words = re.findall(r"[a-z]+", re.sub(r"<\w+>", " ", corrected.lower()))
    return hashlib.sha256(" ".join(words).encode()).digest()[0] % 5 < 2


def typed_texts(folder: Path, held_back: bool) -> pd.DataFrame:
    table = pd.read_csv(folder / "job-texts.tsv", sep="\t", quoting=csv.QUOTE_NONE, dtype=str, na_filter=False)
    return table[table["corrected"].map(is_held_back) == held_back].reset_index(drop=True)


def labelled_texts(folder: Path, held_back: bool) -> list[dict[str, Any]]:
    lines = (folder / "job-texts-labelled.jsonl").read_text("utf-8").splitlines()
    return [one for one in map(json.loads, lines) if is_held_back(one["text"]) == held_back]


def typed_scores(table: pd.DataFrame) -> Iterator[Score]:
    """The product reads the text as typed. The truth is in the authors' corrected text."""
    jobs, truth = read_jobs(table["typed"]), table["corrected"].str.lower()
    by_keyword = classify(table["typed"], {})
    read = jobs.assign(description=table["typed"], read_subsystem=jobs["subsystem"])
    placed = pd.Series(by_component(read, by_keyword, {}, np.zeros(len(table), dtype=bool)) != OTHER)
    routine = truth.str.contains(r"(?:hour|daily|week|month|year|scheduled|preventative)\w* .*(?:servic|maintenance)")
    yield "A subsystem, by keywords alone", pd.Series(by_keyword != OTHER)
    yield "A subsystem", placed
    yield "A subsystem, by keywords alone, routine services aside", pd.Series(by_keyword != OTHER)[~routine]
    yield "A subsystem, routine services aside", placed[~routine]
    said = pd.DataFrame({side: truth.str.contains(rf"\b{side}\b") for side in ("left", "right")})
    found = pd.DataFrame({side: jobs["position"].str.contains(side) for side in said})
    yield "Left or right, where a side is named", (said == found).all(axis=1)[said.any(axis=1)]
    yield "No side, where none is named", ~found.any(axis=1)[~said.any(axis=1)]
    verbs = pd.DataFrame({action: truth.str.contains(pattern) for action, pattern in VERBS.items()})
    yield "Replace, repair or inspect, as typed", (verbs.idxmax(axis=1) == jobs["action"])[verbs.sum(axis=1) == 1]


def _stem(words: str) -> str:
    last = re.split(r"[ -]", words.lower())[-1]
    return {"teeth": "tooth"}.get(last) or re.sub(r"(?:ies|y|es|s|e)$", "", last)


def labelled_scores(texts: Sequence[dict[str, Any]]) -> Iterator[Score]:
    """The truth is the authors' annotators' labels. Masks are filled in with an id and a number."""
    jobs = read_jobs(pd.Series([one["text"].replace("<id>", "AB123").replace("<num>", "3") for one in texts]))
    actions, heads, named = [], [], []
    for one, job in zip(texts, jobs.itertuples(), strict=True):
        kinds = [(e["type"], " ".join(one["tokens"][e["start"] : e["end"]])) for e in one["entities"]]
        done = {LABELS.get(kind.rpartition("/")[2]) for kind, _ in kinds if kind.startswith("Activity")} - {None}
        actions += [job.action in done] if done else []
        if objects := {_stem(words) for kind, words in kinds if kind.startswith("PhysicalObject")}:
            heads.append(bool(job.component) and _stem(job.component) in objects)
            named.append(bool(job.component))
    yield "Replace, repair or inspect, as labelled", pd.Series(actions)
    yield "The head noun is a labelled object's", pd.Series(heads)
    yield "The same, where a component is given", pd.Series(heads)[named]


def distinct_texts(typed: Sequence[str], count: int) -> pd.Series:
    """The start of one real text and the end of another, until so many differ in their words and not only in an id."""
    rng, words = np.random.default_rng(1), [text.split() for text in typed]
    made: dict[str, str] = {}
    while len(made) < count:
        for first, second in rng.integers(len(words), size=(count, 2)):
            start, end = words[first], words[second]
            text = " ".join(start[: len(start) // 2 + 1] + end[len(end) // 2 :])
            made.setdefault(re.sub(r"\S*[0-9]\S*", "", text.lower()), text)
    return pd.Series(list(made.values())[:count])


def seconds_to_read(texts: pd.Series) -> tuple[float, float]:
    """On the clock, and of processor time. It includes loading the vocabulary."""
    clock, processor = time.perf_counter(), time.process_time()
    jobs = read_jobs(texts)
    read = jobs.assign(description=texts, read_subsystem=jobs["subsystem"])
    by_component(read, classify(texts, {}), {}, np.zeros(len(texts), dtype=bool))
    return time.perf_counter() - clock, time.process_time() - processor


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--held-back", action="store_true", help="score those texts, and not the working ones")
    options = parser.parse_args()
    typed = typed_texts(options.folder, options.held_back)
    for title, right in (*typed_scores(typed), *labelled_scores(labelled_texts(options.folder, options.held_back))):
        print(f"{title:<58}{right.mean():7.1%} of {len(right):,}")
    many = distinct_texts(typed_texts(options.folder, False)["typed"].tolist(), 100_000)
    clock, processor = min(in_own_process(seconds_to_read, many)[0] for _ in range(3))
    print(f"{len(many):,} distinct texts: {clock:.1f} s, {processor:.1f} s of processor time")

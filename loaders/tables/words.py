"""What headings, sheet names and side labels say, in the words that people use for them."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from loaders.roster import identifier


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SIDE_WORDS = {
    "firms": _set(
        "firm hospital school college university project employer company companies program "
        "programme mentor supervisor advisor lab course centre center host department site team"
    ),
    "workers": _set(
        "worker student resident applicant candidate doctor teacher employee intern mentee pupil "
        "trainee volunteer participant"
    ),
}
_FIRST_TWENTY = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
    "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
_ORDINALS = {word: number for number, word in enumerate(_FIRST_TWENTY.split(), 1)}
_SUFFIXES = _set("st nd rd th")
_CHOICE = _set("choice choices pref prefs preference preferences preferred wish pick priority")
_RANK = _set("rank ranks ranking rankings ranked")
_SCORE = _set("score scores rating ratings rate points utility utilities")
_WEAK_CHOICE = _RANK | _set("option partner")
_FILLER = _CHOICE | _RANK | _SUFFIXES | _set("my no place option most least top best")
_QUOTA = _set(
    "quota quotas capacity capacities cap seats places slots positions vacancies openings spots"
)
_TIME = _set("timestamp time date submitted created modified")
_ABOUT_AGENT = _TIME | _set(
    "id age gpa year phone grade number total sum average mean index duration"
)
_TOTAL = _set("total totals sum average mean")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+")
_PLACE_TEXT = re.compile(r"#?\w[\w .#-]{0,40}(\(\D*\))?")
_OPTION = re.compile(r"(.*?) ?\[(.+)\]|(.+?) ?\((.+)\)")


def key(text: str) -> str:
    """What two spellings of one name have in common."""
    return identifier(text).casefold()


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """`ProjectID_2` is project, id, 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:300]))
    return tuple(_WORD.findall(spaced.casefold()))


def side_named(text: str) -> str | None:
    """`firms` for `Hospital preferences`, `workers` for `I am a student`; None if unclear."""
    found = [
        side
        for word in words(text)
        for side, known in _SIDE_WORDS.items()
        if {word, word.removesuffix("s"), word.removesuffix("id")} & known
    ]
    return found[0] if len(set(found)) == 1 else None


def place_in_words(text: str) -> int | None:
    """The rank in `1st`, `First choice`, `Choice 1`, `#1` or `1 (most preferred)`."""
    if not _PLACE_TEXT.fullmatch(text):
        return None
    said = words(re.sub(r"(?<=.)\(\D*\)$", "", text))
    places = [word for word in said if word in _ORDINALS or word.isdecimal()]
    if len(places) != 1 or len(places[0]) > 12 or not _FILLER.issuperset(set(said) - {places[0]}):
        return None
    return _ORDINALS.get(places[0]) or int(places[0])


def choice_heading(text: str) -> tuple[int, bool] | None:
    """The place that a heading such as `Preferences [2nd choice]` stands for, and whether surely.

    `Rank 2` and `Preference [2]` are not sure: they could as well rank the partner called 2.
    """
    question, option = question_and_option(text)
    if option and (found := choice_heading(option)):
        return found
    if option.isdecimal() and len(option) < 7 and (_CHOICE | _WEAK_CHOICE) & set(words(question)):
        return int(option), False
    if option and text.endswith("]"):
        return None
    said = [word for word in words(text) if len(word) < 13]
    for before, word, after in zip(["", *said], said, [*said[1:], ""], strict=False):
        is_ordinal = word in _ORDINALS or (word.isdecimal() and after in _SUFFIXES)
        if is_ordinal and (_CHOICE & set(said) or _is_only_a_place(said, word)):
            return _ORDINALS.get(word) or int(word), True
        if word.isdecimal() and len(word) < 7 and (before in _CHOICE or after in _CHOICE):
            return (int(word), True) if not 1900 < int(word) < 2100 or len(said) == 2 else None
        if word.isdecimal() and len(word) < 7 and before in _WEAK_CHOICE and not after:
            return int(word), False
    return None


def _is_only_a_place(said: list[str], place: str) -> bool:
    return all(word == place or word in _FILLER or side_named(word) for word in said)


def question_and_option(text: str) -> tuple[str, str]:
    """`Rank [North]` is Rank and North. A heading of one part has no option."""
    if found := _OPTION.fullmatch(text[:1000]):
        return found[1] or found[3] or "", (found[2] or found[4]).strip()
    question, dash, option = text.rpartition(" - ")
    return (question, option) if dash else (text, "")


def readings(heading: str) -> list[tuple[str, str]]:
    """The ways to take a heading as a question and a partner, likeliest first."""
    found = [("", heading), question_and_option(heading)]
    for joint in (" - ", ": ", "? "):
        question, _, option = heading.partition(joint)
        found.append((question, option))
    if lead := re.fullmatch(r"([^\W\d_]+)[ _.:]+(.+)", heading):
        found += [(lead[1], lead[2])] if lead[1].casefold() in _RANK | _SCORE | _CHOICE else []
    return [(question, option) for question, option in found if option]


def cells_named(text: str) -> str | None:
    """`ranks` or `scores`, if a question says which it asks for."""
    said = set(words(text))
    ranks, scores = bool(said & _RANK), bool(said & _SCORE)
    return None if ranks == scores else "ranks" if ranks else "scores"


def is_list_heading(text: str) -> bool:
    """Whether a column so headed may hold a whole list in each cell."""
    return bool((_CHOICE | _RANK | {"order"}) & set(words(text)))


def is_quota_heading(text: str) -> bool:
    said = words(text)
    if "[" in text or {"min", "minimum", "lower", "least"} & set(said):
        return False
    if said[:2] == ("how", "many"):
        return bool((_QUOTA | {"take", "accept", "host", "supervise"}) & set(said))
    is_a_most = said[:1] in (("max",), ("maximum",)) and (len(said) == 1 or side_named(text))
    return len(said) <= 5 and bool(_QUOTA & set(said) or is_a_most)


def agent_heading_rank(text: str) -> int | None:
    """How well a heading suits a column of agents, 0 being best; None if it does not."""
    said = [word for word in words(text) if word not in ("your", "full", "the", "of", "what", "is")]
    if not said or len(said) > 4 or _TIME & set(said) or is_quota_heading(text):
        return None
    rest = [word for word in said if not side_named(word) and word != "agent"]
    if rest in ([], ["name"], ["names"]):
        return 0
    if set(rest) <= {"id", "number", "no", "code"}:
        return 1 if rest != said else 3 if "id" in rest else None
    if {"email", "mail", "username"} & set(rest):
        return 2
    return 4 if "name" in rest else None


def is_time_heading(text: str) -> bool:
    return bool(_TIME & set(words(text)))


def is_about_agent(text: str) -> bool:
    """Whether a column so headed holds a fact about the agent, and so is no partner's."""
    said = words(text)
    return len(said) <= 4 and bool(_ABOUT_AGENT & set(said)) and not said[-1].isdecimal()


def is_total(text: str) -> bool:
    return 0 < len(said := [w for w in words(text) if w != "grand"]) < 2 and said[0] in _TOTAL


def is_index_heading(text: str) -> bool:
    """Whether pandas or R would head the column of row labels so."""
    return bool(re.fullmatch(r"|unnamed: \d+(\.\d+)?|index|level_0|\.\.\.1|#", text.casefold()))


def is_run(texts: list[str]) -> bool:
    """Whether these count up by one from 0 or from 1."""
    start = int(bool(texts) and identifier(texts[0]) == "1")
    return bool(texts) and all(identifier(text) == str(n) for n, text in enumerate(texts, start))

"""What headings, sheet names and side labels say, in the words that people use for them."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from loaders.base.roster import OTHER, identifier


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
_FIRST_TEN = "one two three four five six seven eight nine ten"
_CARDINALS = {word: str(number) for number, word in enumerate(_FIRST_TEN.split(), 1)}
_SUFFIXES = _set("st nd rd th")
_CHOICE = _set("choice choices pref prefs preference preferences preferred wish pick priority")
_RANK = _set("rank ranks ranking rankings ranked")
_SCORE = _set("score scores rating ratings rate points utility utilities")
_WEAK_CHOICE = _RANK | _set("option partner")
_FILLER = _CHOICE | _RANK | _SUFFIXES | _set("my no place option most least top best")
_QUOTA = _set(
    "quota quotas capacity capacities cap caps seats places slots positions vacancies openings "
    "spots spaces headcount intake"
)
_MOST = _set("max maximum upper")
_BESIDE_QUOTA = _MOST | _set("no n num number of total available offered open size bound limit")
_FALLBACK = _set("backup back alternative alternate fallback reserve otherwise")
_NO_WISH = _set("avoid not exclude excluded veto never current currently previous former assigned")
_TIME = _set("timestamp time date submitted created modified")
_ABOUT_AGENT = _TIME | _set(
    "id age gpa year phone grade number total sum average mean index duration"
)
_TOTAL = _set("total totals sum average mean")
LONG_ROLES = {
    "side": "side",
    "agent": "agent",
    "partner": "partner",
    "rank": "ranks",
    "ranking": "ranks",
    "score": "scores",
    "rating": "scores",
}
WEAK_RANKS = ("preference", "pref", "choice", "order", "position")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+")
_PLACE_TEXT = re.compile(r"#?\w[\w .#-]{0,40}(\(\D*\))?")
_QUESTION_NUMBER = re.compile(r"(?:[Qq]\d+[.:)]?|\d+[.)]) +(.+)")
_GOOD, _BAD = "best|most|top|highest|favou?rite", "worst|least|lowest"
_SCALE_END = re.compile(
    rf"\b(\d+)\W+(?:(?:is|being|as|for|means|the|your) )*(?:({_GOOD})|{_BAD})\b"
    rf"|\b(?:({_GOOD})|{_BAD})(?: \w+)? ?[=:] ?(\d+)"
)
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
    if not text.strip("-+.,0123456789"):
        return None
    if (numbered := _QUESTION_NUMBER.fullmatch(text)) and (found := choice_heading(numbered[1])):
        return found
    question, option = question_and_option(text)
    if option and (found := choice_heading(option)):
        return found
    if option.isdecimal() and len(option) < 7 and (_CHOICE | _WEAK_CHOICE) & set(words(question)):
        return int(option), False
    if option and text.endswith("]"):
        return None
    return _place_among([word for word in words(text) if len(word) < 13])


def _place_among(said: list[str]) -> tuple[int, bool] | None:
    if sum(word in _SUFFIXES for word in said) > 1 and not _CHOICE & set(said):
        return None
    if len(said) == 2 and said[0] in _CHOICE:
        said = [said[0], _CARDINALS.get(said[1], said[1])]
    for before, word, after in zip(["", *said], said, [*said[1:], ""], strict=False):
        is_ordinal = word in _ORDINALS or (word.isdecimal() and after in _SUFFIXES)
        if after in ("name", "language", "year") and word == "first":
            continue
        if word == "top" and after in ("choice", "preference", "pick") and not _has_place(said):
            return 1, True
        if is_ordinal and (_CHOICE & set(said) or _is_only_a_place(said, word)):
            return _ORDINALS.get(word) or int(word), True
        if word.isdecimal() and len(word) < 7 and (before in _CHOICE or after in _CHOICE):
            return (int(word), True) if not 1900 < int(word) < 2100 or len(said) == 2 else None
        if word.isdecimal() and len(word) < 7 and before in _WEAK_CHOICE and not after:
            return int(word), False
    return None


def _has_place(said: list[str]) -> bool:
    return any(word in _ORDINALS or word.isdecimal() for word in said)


def _is_only_a_place(said: list[str], place: str) -> bool:
    return all(word == place or word in _FILLER or side_named(word) for word in said)


def numbered_alike(headings: dict[int, str]) -> dict[int, int]:
    """The place of each of the most headings that differ only by a number, as P1 and P2 do."""
    families: dict[tuple[str, ...], list[tuple[int, int]]] = {}
    for column, heading in headings.items():
        stem = re.split(r"([0-9]{1,6})", identifier(heading).casefold())
        if len(stem) == 3 and not is_index_heading(heading):
            families.setdefault(tuple(stem[::2]), []).append((int(stem[1]), column))
    largest: list[tuple[int, int]] = max(families.values(), key=len, default=[])
    family = sorted(largest)
    is_whole = len(family) > 1 and is_run([str(number) for number, _ in family])
    return {column: n for n, (_, column) in enumerate(family, 1)} if is_whole else {}


def question_and_option(text: str) -> tuple[str, str]:
    """`Rank [North]` is Rank and North. A heading of one part has no option."""
    if found := _OPTION.fullmatch(text[:1000]):
        return found[1] or found[3] or "", (found[2] or found[4]).strip()
    question, dash, option = text.rpartition(" - ")
    return (question, option) if dash else (text, "")


def readings(heading: str) -> list[tuple[str, str]]:
    """The ways to take a heading as a question and a partner, likeliest first."""
    found = [("", heading), question_and_option(heading)]
    for joint in (" - ", ": ", "? ", "."):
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


def scale_ends(text: str) -> set[str]:
    """What a scale's labels say that it is: `5 = best` is of `scores`, `1 (most)` of `ranks`."""
    found = set()
    for number, good, also_good, other_number in _SCALE_END.findall(text[:1000].casefold()):
        is_low = (number or other_number) in ("0", "1")
        found.add("ranks" if is_low == bool(good or also_good) else "scores")
    return found


def says_order(text: str) -> bool:
    """Whether the names under this heading are surely in order, and are not ticked boxes."""
    return bool((_RANK | {"order"}) & set(words(text)))


def is_fallback_heading(text: str) -> bool:
    return bool(_FALLBACK & set(words(text)))


def is_no_wish(text: str) -> bool:
    """Whether the partners in a column so headed are not being asked for."""
    return bool(_NO_WISH & set(words(text)))


def is_list_heading(text: str) -> bool:
    """Whether a column so headed may hold a whole list in each cell."""
    return bool((_CHOICE | _RANK | {"order"}) & set(words(text)))


def is_quota_heading(text: str) -> bool:
    said = words(text)
    if "[" in text or {"min", "minimum", "lower", "least"} & set(said):
        return False
    if said[:2] == ("how", "many"):
        return bool((_QUOTA | {"take", "accept", "host", "supervise"}) & set(said))
    return len(said) <= 5 and bool(_QUOTA & set(said) or is_surely_quota(text))


def is_surely_quota(text: str) -> bool:
    """`Seats available` and `Max students` are quotas, but `Previous positions` need not be."""
    said = words(text)
    if said[:2] == ("how", "many"):
        return is_quota_heading(text) and not is_no_wish(text)
    rest = [word for word in said if word not in _QUOTA | _BESIDE_QUOTA and not side_named(word)]
    return "[" not in text and not rest and bool((_QUOTA | _MOST) & set(said))


def may_be_quota(text: str) -> bool:
    said = words(text)
    counts_agents = said[1:2] == ("of",) and said[0] in ("number", "no") and side_named(text)
    return bool(is_quota_heading(text) or counts_agents or said in (("size",), ("limit",)))


def agent_heading_rank(text: str) -> int | None:
    """How well a heading suits a column of agents, 0 being best; None if it does not."""
    said = [word for word in words(text) if word not in ("your", "full", "the", "of", "what", "is")]
    if not said or len(said) > 4 or _TIME & set(said) or is_quota_heading(text):
        return None
    rest = [word for word in said if not side_named(word) and word != "agent"]
    if rest in ([], ["name"], ["names"], ["s", "name"]):
        return 0
    if set(rest) <= {"id", "number", "no", "code"}:
        return 1 if rest != said else 3 if "id" in rest else None
    if {"email", "mail", "username"} & set(rest):
        return 2
    return 4 if {"name", "surname"} & set(rest) else None


def name_part(text: str) -> str | None:
    """`given` or `family`, for a column that has part of a person's name."""
    said = "".join(word for word in words(text) if word != "your" and not side_named(word))
    if said in ("firstname", "givenname", "forename", "namefirst"):
        return "given"
    return "family" if said in ("lastname", "familyname", "surname", "namelast") else None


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


def long_columns(headings: list[str]) -> dict[str, list[int]]:
    """The columns of each role, if these are the headings of a long table, whole or not.

    A table for one side may also be headed by the two kinds, as in student, project, rank.
    """
    found: dict[str, list[int]] = {}
    weak: list[int] = []
    names: list[int] = []
    for column, heading in enumerate(headings[:200]):
        said = [word for word in words(heading) if word not in ("id", "name", "number")]
        if len(said) == 1 and (role := LONG_ROLES.get(said[0]) or side_named(said[0])):
            found.setdefault(role, []).append(column)
        elif len(said) == 1 and said[0] in WEAK_RANKS:
            weak.append(column)
        elif key(heading) == "name":
            names.append(column)
    if weak and not found.keys() & {"ranks", "scores"}:
        found["ranks"] = weak
    if names and "partner" in found:
        found.setdefault("agent", names)
    if "partner" not in found and any(map(asks_about_partner, headings[:200])):
        return {}
    has_keys = "ranks" in found or "scores" in found
    is_named = {"agent", "partner"} <= found.keys() or (has_keys and "partner" in found)
    lacks_partner = has_keys and {"side", "agent"} <= found.keys() and len(headings) < 7
    return found if is_named or lacks_partner or (has_keys and OTHER.keys() <= found.keys()) else {}


def asks_about_partner(heading: str) -> bool:
    return bool(choice_heading(heading)) or heading.endswith("]")


def is_run(texts: list[str]) -> bool:
    """Whether these count up by one from 0 or from 1."""
    start = int(bool(texts) and identifier(texts[0]) == "1")
    return bool(texts) and all(identifier(text) == str(n) for n, text in enumerate(texts, start))

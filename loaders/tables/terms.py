"""What a heading, a sheet's name or a side's label says."""

from __future__ import annotations

import re
from collections.abc import Set
from functools import lru_cache
from itertools import pairwise, takewhile

from loaders.base.roster import identifier
from loaders.tables import vocabulary as v

_WEAK_CHOICE = v.RANK | {"option", "partner"}
_FILLER = v.CHOICE | v.RANK | v.SUFFIXES | {"my", "no", "place", "option", "most", "least"}
_FILLER |= {"top", "best"}
_BESIDE_NOUN = {"id", "number", "code", "title", "your", "full", "the", "s", "i", "am", "a", "an"}
_IRREGULAR = {"child": "children", "person": "people"}
_BEST = {"first", "most", "best", "top", "favourite", "favorite"}
_DEGREE = _BEST | v.CHOICE | {"my", "your", "option", "liked", "wanted", "resort"}
_WORD = re.compile(r"[^\W\d_]+|[0-9]+")
_JOINT = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d]{3})(?<!aus)(?=w[uü]nsch|wahl|plätze|nummer)|(?<=[^n])(?=zahl)"
)
_FOREIGN_SUFFIX = re.compile(r"(?<=\d)(\.?[ºª]|(er|[eè]re|re|[eè]me)\b|[eao°](?= \w))")
_PLACE_TEXT = re.compile(r"#?\w[\w .#-]{0,40}(\(\D*\))?")
_QUESTION_NUMBER = re.compile(r"(?:[Qq]\d+[.:)]?|\d+[.)]) +(.+)")
_GOOD, _BAD = "best|most|top|highest|favou?rite", "worst|least|lowest"
_SCALE_END = re.compile(
    rf"\b(\d+)\W+(?:(?:is|being|as|for|means|the|your) )*(?:({_GOOD})|{_BAD})\b"
    rf"|\b(?:({_GOOD})|{_BAD})(?: \w+)? ?[=:] ?(\d+)"
)
_DIRECTION = re.compile(r"\b(?:(high)|low)e(?:r|st)(?: number)?(?: is| =) (?:the )?(?:better|best)")
_OPTION = re.compile(r"(.*?) ?\[(.+)\]|(.+?) ?\((.+)\)")
_LONG_ROLES = {word: word for word in ("side", "agent", "partner")}
_LONG_ROLES |= dict.fromkeys(("rank", "ranking", "rang", "rango"), "ranks")
_LONG_ROLES |= dict.fromkeys(("score", "rating", "bid", "gebot", "puja"), "scores")
WEAK_RANKS = v.CHOICE - {"preferences", "choices"} | {"order", "ordre", "orden", "position"}


def key(text: str) -> str:
    """What two spellings of one name have in common."""
    return identifier(text).casefold()


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """`ProjectID_2` is project, id, 2; `2ème vœu` is 2, th, voeu."""
    return tuple(_WORD.findall(v.folded(_JOINT.sub(" ", _FOREIGN_SUFFIX.sub("th", text[:300])))))


def says(text: str, known: Set[str]) -> bool:
    """Whether a text has one of some words, or pairs of words."""
    return not known.isdisjoint(_phrases(text))


@lru_cache(maxsize=4096)
def _phrases(text: str) -> tuple[str, ...]:
    return (*words(text), *map(" ".join, pairwise(words(text))))


def singulars(word: str) -> set[str]:
    return {word, word.removesuffix("id"), *(re.sub(*way, word) for way in _PLURALS)}


_PLURALS = (("s$", ""), ("(?<=[sh])es$", ""), ("ies$", "y"))


@lru_cache(maxsize=4096)
def side_named(text: str) -> str | None:
    """`firms` for `Hospital preferences`, `workers` for `I am a student`; None if unclear."""
    said = {form for word in words(text) for form in singulars(word)}
    found = [side for side, known in v.SIDES.items() if said & known]
    return found[0] if len(found) == 1 else None


def side_labelled(text: str) -> str | None:
    """The same for the label of a side's rows, where more words can only mean a side."""
    found = [side for side, known in v.ROLES.items() if says(text, known)]
    return side_named(text) or (found[0] if len(found) == 1 else None)


@lru_cache(maxsize=4096)
def noun(text: str) -> str | None:
    """The plural of what a text calls a side, if it says nothing else: `Project title`, `Lab 2`."""
    plain = _FILLER | v.NAME | v.QUOTA | v.SCORE | v.ORDINALS.keys() | _BESIDE_NOUN
    said = [word for word in words(text) if word not in plain and not word.isdecimal()]
    found = v.NOUNS & singulars(said[0]) if len(said) == 1 else None
    if not found:
        return None
    one = min(found)
    return (
        _IRREGULAR.get(one)
        or re.sub(r"(?<![aeiou])y$", "ie", one) + "e" * one.endswith(("s", "ch")) + "s"
    )


@lru_cache(maxsize=4096)
def place_in_words(text: str) -> int | None:
    """The rank in `1st`, `First choice`, `Choice 1`, `#1` or `1 (most preferred)`."""
    if not _PLACE_TEXT.fullmatch(text):
        return None
    said = words(re.sub(r"(?<=.)\(\D*\)$", "", text))
    places = [word for word in said if word in v.ORDINALS or word.isdecimal()]
    if len(places) != 1 or len(places[0]) > 12 or not _FILLER.issuperset(set(said) - {places[0]}):
        return None
    return v.ORDINALS.get(places[0]) or int(places[0])


@lru_cache(maxsize=4096)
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
    if option.isdecimal() and len(option) < 7 and says(question, v.CHOICE | _WEAK_CHOICE):
        return int(option), False
    if option and text.endswith("]"):
        return None
    return _place_among([word for word in words(text) if len(word) < 13 and word != "n"])


def is_sure_choice(text: str) -> bool:
    return bool((found := choice_heading(text)) and found[1])


def _place_among(said: list[str]) -> tuple[int, bool] | None:
    is_of_choice = not v.CHOICE.isdisjoint(said)
    if sum(word in v.SUFFIXES for word in said) > 1 and not is_of_choice:
        return None
    if len(said) == 2 and said[0] in v.CHOICE:
        said = [said[0], str(v.CARDINALS.get(said[1], said[1]))]
    has_place = any(word in v.ORDINALS or word.isdecimal() for word in said)
    for before, word, after in zip(["", *said], said, [*said[1:], ""], strict=False):
        is_number = word.isdecimal() and len(word) < 7
        is_ordinal = word in v.ORDINALS or (is_number and after in v.SUFFIXES)
        if after in ("name", "language", "year") and word == "first":
            continue
        if word == "top" and after in ("choice", "preference", "pick") and not has_place:
            return 1, True
        if is_ordinal and (is_of_choice or _is_only_a_place(said, word)):
            return v.ORDINALS.get(word) or int(word), True
        if is_number and (before in v.CHOICE or after in v.CHOICE):
            return (int(word), True) if not 1900 < int(word) < 2100 or len(said) == 2 else None
        if is_number and before in _WEAK_CHOICE and not after:
            return int(word), False
    return None


def _is_only_a_place(said: list[str], place: str) -> bool:
    return all(word == place or word in _FILLER or side_named(word) for word in said)


def numbered_alike(headings: dict[int, str]) -> list[dict[int, int]]:
    """Each family of headings that differ only by a number, as P1 and P2 do, with their places."""
    families: dict[tuple[str, ...], list[tuple[int, int]]] = {}
    for column, heading in headings.items():
        stem = re.split(r"([0-9]{1,6})", identifier(heading).casefold())
        if len(stem) == 3 and not is_index_heading(heading):
            families.setdefault(tuple(stem[::2]), []).append((int(stem[1]), column))
    return [
        {column: n for n, (_, column) in enumerate(family, 1)}
        for family in map(sorted, families.values())
        if len(family) > 1 and is_run([str(number) for number, _ in family])
    ]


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
        found += [(lead[1], lead[2])] if is_list_heading(lead[1]) or cells_named(lead[1]) else []
    return [(question, option) for question, option in found if option]


def cells_named(text: str) -> str | None:
    """`ranks` or `scores`, if a question says which it asks for."""
    ranks, scores = says(text, v.RANK), says(text, v.SCORE)
    return None if ranks == scores else "ranks" if ranks else "scores"


def scale_ends(text: str) -> set[str]:
    """What a scale's labels say that it is: `5 = best` is of `scores`, `1 (most)` of `ranks`."""
    found = {"scores" if high else "ranks" for high in _DIRECTION.findall(text[:1000].casefold())}
    for number, good, also_good, other_number in _SCALE_END.findall(text[:1000].casefold()):
        is_low = (number or other_number) in ("0", "1")
        found.add("ranks" if is_low == bool(good or also_good) else "scores")
    return found


def is_list_heading(text: str) -> bool:
    """Whether a column so headed asks for wishes."""
    return says(text, v.CHOICE) or says(text, v.RANK) or "order" in words(text)


def is_against_wish(text: str) -> bool:
    """As `Club last year` and `Least liked` are, but not `From most to least liked`."""
    return says(text, v.NO_WISH - v.VETO) or says_before_best(text, v.VETO | v.WORST)


def is_last_wish(text: str) -> bool:
    """`Last choice` and `Least liked` may be the end of a list, or what is not wanted at all."""
    return says(text, v.WORST) and _DEGREE.issuperset(set(words(text)) - v.WORST)


def is_first_wish(text: str) -> bool:
    """As `Favourite` and `Most wanted` are, but not `Next best`."""
    return says(text, _BEST) and _DEGREE.issuperset(words(text))


def says_before_best(text: str, known: Set[str]) -> bool:
    """`Best first, and do not repeat any` asks for wishes, whatever follows."""
    return says(" ".join(takewhile(lambda word: word not in _BEST, words(text))), known)


def is_quota_heading(text: str) -> bool:
    said = words(text)
    if "[" in text or says(text, v.LEAST):
        return False
    if said[:2] in (("how", "many"), ("combien", "de"), ("wie", "viele")):
        return says(text, v.QUOTA | {"take", "accept", "host", "supervise"})
    return len(said) <= 5 and (says(text, v.QUOTA) or is_surely_quota(text))


@lru_cache(maxsize=4096)
def is_surely_quota(text: str) -> bool:
    """`Seats available` and `Max students` are quotas, but `Previous positions` need not be."""
    said = words(text)
    if said[:2] == ("how", "many"):
        return is_quota_heading(text) and not is_against_wish(text)
    if "[" in text or not (says(text, v.QUOTA) or says(text, v.MOST)):
        return False
    rest = [w for w in said if not (w in v.QUOTA or w in v.BESIDE_QUOTA or side_named(w))]
    return not rest or (says(text, v.MOST) and rest == [noun(rest[0])])


def is_exactly_quota(text: str) -> bool:
    return key(text) in ("quota", "capacity")


def is_limit_heading(text: str) -> bool:
    """Also in one word with whose it is, as `Betreuerlimit` is."""
    endings = tuple(word for word in v.LIMIT if len(word) > 4)
    return "[" not in text and any(w in v.LIMIT or w.endswith(endings) for w in words(text))


def may_be_quota(text: str) -> bool:
    said = words(text)
    counts_agents = said[1:2] == ("of",) and said[0] in ("number", "no") and side_named(text)
    is_limit = said in (("size",), ("limit",), ("load",), ("max", "load"))
    is_limit |= said in (("group", "size"), ("team", "size"), ("party", "size"))
    return bool(is_quota_heading(text) or counts_agents or is_limit)


@lru_cache(maxsize=4096)
def agent_heading_rank(text: str) -> int | None:
    """How well a heading suits a column of agents, 0 being best; None if it does not."""
    said = [word for word in words(text) if word not in v.LINKS]
    if not said or len(said) > 4 or says(text, v.TIME) or is_quota_heading(text):
        return None
    rest = {word for word in said if not side_named(word) and word != "agent"}
    if not rest or (rest & v.NAME and rest <= v.NAME | v.GIVEN | v.FAMILY | {"s"}):
        return 0
    if rest <= {"id", "number", "no", "code"}:
        return 1 if rest != set(said) else 3 if "id" in rest else None
    if rest & v.ADDRESS:
        return 2
    return 4 if rest & (v.NAME | v.FAMILY) else None


def name_parts(headings: dict[int, str]) -> list[int]:
    """The columns of given and of family names. Beside `Prénom`, `Nom` is the family's."""
    said = {
        "".join(word for word in words(heading) if word != "your" and not side_named(word)): column
        for column, heading in headings.items()
    }
    for given, family in (
        (v.GIVEN, v.FAMILY),
        ({"prenom", "vorname", "voornaam"}, v.NAME),
        ({"nombre", "nome"}, v.FAMILY),
        ({"first"}, {"last"}),
    ):
        parts = [[said[word] for word in said if word in part] for part in (given, family)]
        if all(parts):
            return [columns[-1] for columns in parts]
    return []


def is_about_agent(text: str) -> bool:
    """Whether a column so headed holds a fact about the agent, and so is no partner's."""
    said = words(text)
    return len(said) <= 4 and says(text, v.ABOUT_AGENT) and not said[-1].isdecimal()


def is_total(text: str) -> bool:
    said = [word for word in words(text) if word not in ("grand", "general")]
    return len(said) == 1 and said[0] in v.TOTAL


def is_index_heading(text: str) -> bool:
    """Whether pandas or R would head the column of row labels so."""
    return bool(re.fullmatch(r"|unnamed: \d+(\.\d+)?|index|level_0|\.\.\.1|#", text.casefold()))


@lru_cache(maxsize=4096)
def long_role(heading: str) -> str | None:
    """What a column so headed is in a long table. A side stands for its agents."""
    said = [word for word in words(heading) if word not in ("id", "name", "number")]
    if len(said) != 1:
        return "name" if key(heading) == "name" else None
    return (
        _LONG_ROLES.get(said[0])
        or side_named(said[0])
        or ("weak" if said[0] in WEAK_RANKS else None)
    )


def is_run(texts: list[str]) -> bool:
    """Whether these count up by one from 0 or from 1."""
    start = int(bool(texts) and identifier(texts[0]) == "1")
    return bool(texts) and all(identifier(text) == str(n) for n, text in enumerate(texts, start))

"""Which Windows code page a text is in, when nothing marks it.

charset-normalizer judges by the statistics of prose, and a table may hold only a few short names.
So the pages are first sifted by whether those names come out as letters in ordinary use.
"""

from __future__ import annotations

import re
import unicodedata
from itertools import islice
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from charset_normalizer import CharsetMatches

_WESTERN = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "áâäăąćčçďđéëęěíîĺľłńňóôöőŕřśşšţťúůüűýźżžß",
    "cp1254": "âçğıİîöşûü",
    "cp1257": "āąäåčēėęģīįķļņõöšūųüž",
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґўђјљњћџ",
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ",
    "cp1255": "".join(map(chr, range(0x5D0, 0x5EB))),
    "cp1256": "".join(map(chr, range(0x621, 0x653))) + "پچژکگ",
}
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257")
# The national standards behind these pages put their common characters in one range of codes.
_COMMON_RANGES = {
    "cp932": (b"\x81\x40", b"\x98\x72"),
    "cp949": (b"\xb0\xa1", b"\xc8\xfe"),
    "gbk": (b"\xb0\xa1", b"\xd7\xf9"),
    "cp950": (b"\xa4\x40", b"\xc6\x7e"),
}
# Where several pages give letters in use, the one whose letters suit a single language wins.
_LANGUAGES = {
    "cp1252": ("àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšž", "áæðéíóöúýþ"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
}
_USUAL_SOUNDS = frozenset(
    unicodedata.normalize("NFD", "각난달람맙방사어저차카타파하개게고교과구그기녀예최원위희유야")
)
_PUNCTUATION = "\xa0–—‘’“”„«»…€°·§"
_WORD = re.compile(rb"[\x40-\x7e]{0,40}[\x80-\xff][\x40-\xff]*")


def likeliest(data: bytes) -> str | None:
    """The likeliest code page of those that can decode `data`."""
    words = list(dict.fromkeys(found[0] for found in islice(_WORD.finditer(data), 2000)))
    sample = b" ".join(words)
    fit = {
        page: _fit(words, page) for page in (*_ALPHABETS, *_COMMON_RANGES) if _decodes(data, page)
    }
    best = [page for page in fit if fit[page] == max(fit.values())]
    if {"cp949", "gbk"} <= set(best) and not _sounds_korean(sample.decode("cp949", "replace")):
        best.remove("cp949")
    if set(best) <= set(_LATIN):
        counts = {page: _in_one_language(sample, page) for page in best}
        best = [page for page in best if counts[page] == max(counts.values())]
    if len(best) > 1 and best[0] not in ("cp1252", "cp1251"):
        import charset_normalizer

        judged = charset_normalizer.from_bytes(sample, cp_isolation=best, threshold=1.0)
        best.sort(key=lambda page: -_coherence(judged, page))
    return best[0] if best and fit[best[0]] > 0 else None


def _sounds_korean(text: str) -> bool:
    """Chinese that is read as Korean has the rarer vowels and consonants as often as any."""
    syllables = [unicodedata.normalize("NFD", letter) for letter in text if not letter.isascii()]
    return 3 * sum(not _USUAL_SOUNDS.issuperset(each) for each in syllables) <= len(syllables)


def _in_one_language(sample: bytes, page: str) -> int:
    letters = sample.decode(page, "replace")
    alphabets = _LANGUAGES.get(page, (_ALPHABETS[page],))
    return max(sum(map((each + each.upper()).__contains__, letters)) for each in alphabets)


def _coherence(judged: CharsetMatches, page: str) -> float:
    return max((m.coherence for m in judged if page in m.could_be_from_charset), default=0.0)


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _fit(words: list[bytes], page: str) -> float:
    """The share of the words' characters that look right in `page`."""
    return sum(_word_fit(word.decode(page, "replace"), page) for word in words)


def _word_fit(word: str, page: str) -> float:
    foreign = [letter for letter in word if not letter.isascii() and letter not in _PUNCTUATION]
    if not foreign:
        return 1.0
    has_ascii = any(letter.isascii() and letter.isalpha() for letter in word)
    if page in _COMMON_RANGES:
        low, high = _COMMON_RANGES[page]
        codes = [letter.encode(page, "replace") for letter in foreign]
        share = sum(len(code) == 2 and low <= code <= high for code in codes) / len(foreign)
        return share * (0.5 if has_ascii else 1.0)
    alphabet = _ALPHABETS[page] + _ALPHABETS[page].upper()
    share = sum(letter in alphabet for letter in foreign) / len(foreign)
    in_its_script = (has_ascii or len(foreign) < 2) if page in _LATIN else not has_ascii
    parts = re.findall(r"[^\W\d_]+", word)
    well_cased = all(part.islower() or part.istitle() or part.isupper() for part in parts)
    well_cased = well_cased or (page in _LATIN and has_ascii)
    return share * (1.0 if in_its_script else 0.3) * (1.0 if well_cased else 0.5)

"""Guesses the code page of text that is not Unicode.

Statistical detectors need far more text than a few place names. So each page is first asked
whether the bytes spell words in it, and the computer's own page settles a tie.
"""

import codecs
import locale
import os
import re
import sys
import unicodedata
from dataclasses import dataclass
from itertools import islice, pairwise

NAMES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp936": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp850": "DOS",
    "mac_roman": "Macintosh",
}
_LANGUAGES = {
    "cp950": "zh_TW zh_HK zh_MO",
    "cp936": "zh",
    "cp932": "ja",
    "cp949": "ko",
    "cp874": "th",
    "cp1250": "pl cs sk hu sl hr bs ro sq",
    "cp1251": "ru uk be bg mk sr kk",
    "cp1253": "el",
    "cp1254": "tr az",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "et lv lt",
}
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")
# The two-byte codes of each page's everyday characters, and of its punctuation.
_EVERYDAY = {
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp936": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"\x81[\x40-\x5b]|[\x82\x83\x88-\x98].",
    "cp950": rb"[\xa1-\xc6].",
}
# Nearly half of everyday Chinese also spells Korean syllables, but seldom these common ones.
_HANGUL = (
    "가강거경계고곡공과관광교구국군금급기길김나남내노논다단달당대덕도동라로리마면명목무문미민"
    "방백병보본봉부북사산삼상서석선성세센소송수순시신아안암야양여역연영예오용우운울원월유은"
    "읍응의이인일자장전정제조종주중지진창천청촌춘충터파평포하학한항해현호홍화흥"
)
_WESTERN = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþœšžß"
_PUNCTUATION = "\xa0–—‘’“”…°€£©®·×ªº²½«»№"  # noqa: RUF001
_AMPLE_BYTES = 60  # from here on, a detector's letter frequencies mean something


@dataclass(frozen=True)
class Guess:
    encoding: str
    others: tuple[str, ...] = ()  # in which the bytes are words too

    def note(self, name: str, remedy: str) -> str:
        others = " or ".join(map(_named, self.others[:2]))
        return (
            f"{name} does not state its encoding and was read as {_named(self.encoding)}"
            f"{others and f', but could be {others}'}. If names look wrong, {remedy}"
        )


def _named(page: str) -> str:
    return f"{NAMES[page]} ({page})" if page in NAMES else "UTF-8"


def local_page() -> str:
    """The code page in which this computer's spreadsheets save CSV."""
    if sys.platform == "win32":
        return locale.getencoding()
    said = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "")
    names = {said[:5], re.split(r"[_.@]", said)[0]}
    return next((page for page, of in _LANGUAGES.items() if names & set(of.split())), "cp1252")


def guess_page(data: bytes) -> Guess:
    """For bytes that are not valid UTF-8."""
    lines = (line for line in data.splitlines() if not line.isascii())
    cells = (c for line in lines for c in re.split(rb'[,;\t"]', line) if not c.isascii())
    sample = b"\n".join(cell[:200] for cell in dict.fromkeys(islice(cells, 600)))
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
        return Guess("utf-8-sig")
    texts = {page: sample.decode(page, "replace") for page in NAMES}
    fits = [page for page in _EVERYDAY if _is_everyday(texts[page], page)]
    fits += [page for page in NAMES if page not in _EVERYDAY and _is_words(texts[page], page)]
    best = _likeliest(sample, texts, fits)
    rivals = [page for page in fits if texts[page] != texts[best]]
    if best in _EVERYDAY:
        rivals.sort(key=lambda page: page not in _EVERYDAY)
    return Guess(best, tuple(rivals))


def _likeliest(sample: bytes, texts: dict[str, str], fits: list[str]) -> str:
    local, korean = local_page(), _foreign(texts["cp949"])
    common = sum(letter in _HANGUL for letter in korean) / max(len(korean), 1)
    if "cp949" in fits and len(set(korean)) > 12 and common > 0.4:
        return "cp949"  # all Korean is also Chinese, so it must win when there is enough of it
    if local in fits and local != "cp1252":
        return local
    odd = set(_foreign(texts["cp1252"].lower())) - set(_WESTERN + _PUNCTUATION)
    eastern = [page for page in fits if page in _EVERYDAY and (page != "cp949" or common > 0.6)]
    accented = re.search(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", sample)
    if not odd and ("cp1252" in fits or not fits) and (accented or not eastern):
        return "cp1252"
    ample = len(_foreign(texts["cp1252"])) >= _AMPLE_BYTES
    if fits and not ample:
        return next(iter(eastern + [page for page in fits if page != "cp949"]), "cp949")
    from charset_normalizer import from_bytes

    pages = {codecs.lookup(page).name: page for page in fits or NAMES}
    found = from_bytes(sample, cp_isolation=list(pages.values())).best()
    return pages.get(codecs.lookup(found.encoding).name if found else "", (*fits, "cp1252")[0])


def _foreign(text: str) -> list[str]:
    return re.findall(r"[^\x00-\x7f]", text)


def _is_everyday(text: str, page: str) -> bool:
    letters = _foreign(text)
    if "\ufffd" in text or 2 * len(re.findall(r"[a-z][^\x00-\x7f]", text)) >= len(letters):
        return False  # an accent and the letter after it also make a character
    usual = [re.fullmatch(_EVERYDAY[page], one.encode(page, "replace")) for one in letters]
    return sum(map(bool, usual)) > 0.8 * len(letters)


def _is_words(text: str, page: str) -> bool:
    words = [w for w in re.split(rf"[\x00-@\[-`{{-\x7f{_PUNCTUATION}]", text) if not w.isascii()]
    strange = sum(not _is_word(word, page in _LATIN) for word in words)
    return "\ufffd" not in text and strange <= len(words) / 20


def _is_word(word: str, latin: bool) -> bool:
    if any(unicodedata.category(letter)[0] not in "LM" for letter in word):
        return False
    if any(a.islower() and b.isupper() and a != "ß" for a, b in pairwise(word)):
        return False
    foreign = len(_foreign(word))
    if latin:
        return (foreign < len(word) or foreign == 1) and not re.search(r"[^\x00-\x7f]{5}", word)
    return foreign == len(word)

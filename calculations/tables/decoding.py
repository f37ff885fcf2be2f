"""Turn a file's bytes into text, whichever program saved it."""

import codecs
import re

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables.numbers import shorten

# UTF-32's mark starts with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_SAMPLE = 2**16
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")

# The two code pages differ in a few letters, and one name is often all that there is to go by.
# Statistical detectors need far more text, so each word is held against spelling rules instead.
_SIGNS = "\u00a0\u00ad–—‘’‚“”„«»…•·°±µ§©®™€‰×÷´"
_ALPHABETS = {
    "Windows-1250": (
        "ąćęłńóśźż",
        "áčďéěíňóřšťúůýžäľô",
        "áéíóöőúüű",
        "ăâîşţ",
        "čćđšž",
        "äöüß",
        "çéëâîô",
    ),
    "Windows-1252": (
        "àâæçéèêëîïôœùûü",
        "áéíñóúüªº",
        "áàâãçéêíóôõú",
        "àèéìòù",
        "åäöæøé",
        "áðéíóúýþæö",
        "äöüßšž",
    ),
}
_MISSPELT = {
    "Windows-1250": re.compile(
        r"[ńśź][aeiouy]|ăo|(?<![aeiou])ć[^\W\d]|(?<![aeiouyáéí])[čř](?![aeiouyáéěí])|ičr|^[ąęńě]"
        r"|^(?:[cdkm]?m|ft)?ł$|^ż$"
    ),
    "Windows-1252": re.compile(
        r"ñ(?![aeiouáéíóú])|[aeo][æèêø]|[æèêø][aeiou]|[^c]ê$|i[æê]|æ$|œ(?![uid])|[ìù]\w|^ð"
        r"|õ(?!e)"
    ),
}
# Where the Western page has these signs, the Central European one has letters.
_WESTERN_SIGNS = re.compile(r"^(?:[a-z]{0,2}m|ft|in|[rxs])?[²³¹]$|^[£¥¼½¾¿¡]$|^[¿¡](?=[A-ZÀ-Ý])")


def decode_text(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding. A byte-order mark outranks `encoding`."""
    marked = (found for mark, found in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    encoding = next(marked, None) or encoding or _detect_encoding(content, name)
    try:
        text = content.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = _("line {line} is not {encoding} text; save the file as UTF-8, or set encoding")
        raise InputError(cause.format(line=line, encoding=encoding), name) from None
    if unstorable := _UNSTORABLE.search(text):
        cause = _("line {line} holds a NUL or a broken character; the file may be damaged")
        raise InputError(cause.format(line=text.count("\n", 0, unstorable.start()) + 1), name)
    return text, encoding


def _detect_encoding(content: bytes, name: str) -> str:
    start = content[:_SAMPLE]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    controls = len(_CONTROLS.findall(start.decode("latin-1")))
    if controls > max(2, len(start) / 100) or start.startswith(b"%PDF-"):
        raise InputError(_("the file is neither text nor an XLSX, XLS or ODS workbook"), name)
    if content.isascii():
        return "UTF-8"
    # Legacy text is hardly ever valid UTF-8 by chance. A mixture is damaged UTF-8.
    readable = content.decode("utf-8", "ignore")
    invalid_bytes = len(content) - len(readable.encode())
    if len(readable) - len(readable.encode("ascii", "ignore")) >= invalid_bytes:
        return "UTF-8"
    return _choose_code_page(content, name)


def _choose_code_page(content: bytes, name: str) -> str:
    found = zip(range(5_000), _ACCENTED_WORD.finditer(content), strict=False)
    words = list(dict.fromkeys(word[0][:100] for __, word in found))
    spellings = {page: [word.decode(page, "replace") for word in words] for page in _ALPHABETS}
    misfits = {page: sum(not _fits(word, page) for word in spellings[page]) for page in spellings}
    central, western = spellings
    differing = [pair for pair in zip(*spellings.values(), strict=True) if pair[0] != pair[1]]
    if min(misfits.values()) > len(words) / 2:
        cause = _("the encoding of “{word}” is unclear; save the file as UTF-8, or set encoding")
        raise InputError(cause.format(word=shorten(spellings[western][0])), name)
    if differing and misfits[central] == misfits[western]:
        cause = _(
            "one word reads “{central}” in windows-1250 and “{western}” in windows-1252; "
            "set encoding to the right one, or save the file as UTF-8"
        )
        raise InputError(cause.format(central=differing[0][0], western=differing[0][1]), name)
    return central if misfits[central] < misfits[western] else western


def _fits(word: str, page: str) -> bool:
    """Whether some language that uses the code page could spell a word so."""
    word = word.strip(_SIGNS)
    if page == "Windows-1252":
        word = _WESTERN_SIGNS.sub("", word)
    word = word.lower()
    accented = {letter for letter in word if not letter.isascii()} - set(_SIGNS)
    is_in_one_alphabet = any(accented <= set(alphabet) for alphabet in _ALPHABETS[page])
    return is_in_one_alphabet and not _MISSPELT[page].search(word)

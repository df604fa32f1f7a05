"""Bytes to text, in whatever encoding an editor or a spreadsheet saved them."""

import codecs
import re
import stat
from pathlib import Path

from results.errors import InputError, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# For Chinese and Korean, the cores of the code pages: their extensions make sense of any bytes at all.
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 950)] + ["gb2312", "euc_kr"]
# What other code pages look like when read as the Western one: runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[À-ÖØ-öø-ÿ]{4}|[¡-¯¶-¹¿ƒ†‡ˆ‰‹›˜][À-ÿ]|[a-z][£¥³¹¼¾¿][a-z]")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder, not a file.")
        with path.open("rb") as file:
            data = b"" if status.st_size > limit else file.read(limit + 1)
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob("*")]
        raise InputError(f"There is no file {path}.{suggestion(path.name, beside)}") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if max(status.st_size, len(data)) > limit:
        raise InputError(f"{path} is larger than the limit of {limit / 1e6:g} MB.")
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text with plain line ends, and a warning if its letters rest on a guess of the code page."""
    encoding = next((marked for mark, marked in _MARKS if data.startswith(mark)), encoding)
    if encoding in (None, "utf-8"):
        data = _mended(data)
    encoding = encoding or _unmarked_unicode(data)
    guessed = encoding is None
    encoding = encoding or _code_page(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{name}: there is no encoding '{encoding}'.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}: This is not {encoding} text. Save it as UTF-8.") from None
    # DOS ends a file with Ctrl-Z; joined files keep their marks; a second conversion doubles the CR.
    text = re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a\0"))
    if re.search(r"[\x01-\x08]", text) and "\0" in text:
        raise InputError(f"{name} is not a text file.")
    text = text.replace("\0", "")  # the padding of fixed-width exports
    word = re.search(r"\w*[^\W\0-\x7fµ²³¼½¾º]\w*", text[:100_000]) if guessed else None
    if word is None:
        return text, ()
    return text, (
        f"{name} is not UTF-8 and was read as {encoding}. If '{word[0]}' is wrong, save it as UTF-8.",
    )


def _mended(data: bytes) -> bytes:
    """UTF-8 into which another editor has typed a few Western letters."""
    if data.isascii() or b"\0" in data[:200]:
        return data
    text = data.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    if not stray or stray > len(re.findall("[\xa0-\u017f]", text)):
        return data
    letters = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
    return text.translate(letters).encode()


def _unmarked_unicode(data: bytes) -> str | None:
    start = data[:2000].rstrip(b"\0")
    if start.count(0) > len(start) // 5:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    # Detectors go astray on a table of numbers with one ° or ä in it, so they are asked second.
    sample = data[:200_000].decode("cp1252", "replace")
    if "\ufffd" not in sample and not _NOT_WESTERN.search(sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*", data[:200_000]) or [data])
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"

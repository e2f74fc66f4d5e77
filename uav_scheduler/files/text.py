"""The one place where a file's bytes become text."""

import codecs
import logging
import re
import unicodedata
from pathlib import Path

from uav_scheduler.model.errors import InputError

_log = logging.getLogger(__name__)

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_WESTERN = re.compile("[À-ÿŒœ\xa0°ºª€£§«»¿¡±²·©®™‘’“”„–—…•]{1,3}")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}; check the path") from None


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def decode(data: bytes, source: str) -> str:
    """Text without a byte-order mark, whose lines all end in a line feed."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        legacy = None if encoding else _in_evident_code_page(data, source)
        if legacy is None:
            line = len(data[: error.start + 1].splitlines())
            raise InputError(
                f"{source}, line {line}: is not {(encoding or 'utf-8').upper()} text, and its "
                "encoding is not evident; save it as UTF-8"
            ) from None
        text = legacy
    # DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{source}, line {line}: holds a NUL byte; save it as plain UTF-8 text")
    return normalised(text)


def normalised(text: str) -> str:
    """Make texts that look the same equal: macOS splits off accents, web pages glue words."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of ASCII text is zero.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(data[:2000]) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := _DECLARATION.match(data):
        try:
            name = codecs.lookup(declared[1].decode()).name
            # A declaration that was readable as ASCII cannot be right about a wider encoding.
            if b"<?xml".decode(name) == "<?xml":
                return "cp932" if name == "shift_jis" else name
        except (LookupError, UnicodeError):
            pass
    return None


def _in_evident_code_page(data: bytes, source: str) -> str | None:
    if _is_mostly_utf8(data):
        return None
    for encoding, is_evident in (("cp932", _is_japanese), ("cp1252", _is_western)):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if is_evident(runs := _NOT_ASCII.findall(text)):
            _log.warning(
                "%s: read as %s; if '%s' looks wrong, save it as UTF-8", source, encoding, runs[0]
            )
            return text
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 with some damage, which a code page would garble throughout."""
    wide = "".join(_NOT_ASCII.findall(data.decode("utf-8", "replace")))
    return 4 * wide.count("\ufffd") <= len(wide)


def _is_japanese(runs: list[str]) -> bool:
    """Other code pages decode as lone or rare kanji and half-width kana, not as common words."""
    letters = "".join(runs)
    common = sum(b"\x81" <= letter.encode("cp932") < b"\x99" for letter in letters)
    return 2 * common > len(letters) and max(map(len, runs)) > 1


def _is_western(runs: list[str]) -> bool:
    """Western text has an accent here and there, where other scripts have long runs."""
    return all(_WESTERN.fullmatch(run) for run in runs)

"""The one place where bytes from a user's file become text."""

import codecs
import os
import re
import zlib

from reactor.errors import InputError
from reactor.limits import COMPRESSION, Limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HARMLESS_SIZE = 2**20
# A # between quotes begins no comment.
_ASCII_OR_COMMENTS = rb"""(?x)(?:
    [^#"'\x80-\xff]++
  | \#.*+
  | "(?: [^"\\\n\x80-\xff]++ | \\[^\x80-\xff] )*+ "?
  | '[^'\n\x80-\xff]*+ '?
)*+"""


def read_text(path: str | os.PathLike[str], limit: Limit) -> str:
    """The file's text with LF line ends, whether gzipped or not, in any Unicode encoding."""
    source = os.fspath(path)
    data = _read_bytes(source, limit)
    limit.check(len(data), source=source)
    text = _decode(data, source).lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(source: str, limit: Limit) -> bytes:
    try:
        with open(source, "rb") as file:
            if file.peek(2)[:2] != b"\x1f\x8b":
                return file.read(limit.most + 1)
            import gzip

            data = gzip.GzipFile(fileobj=file).read(limit.most + 1)
            packed_size = os.fstat(file.fileno()).st_size
    except (OSError, EOFError, ValueError, zlib.error) as error:
        problem = f"cannot be unpacked: it is damaged ({error}). Fetch or compress it again."
        if reason := getattr(error, "strerror", None):
            problem = f"cannot be read: {reason}. Check the path."
        raise InputError(problem, source=source) from None
    if packed_size and _HARMLESS_SIZE < len(data) <= limit.most:
        COMPRESSION.check(len(data) / packed_size, source=source)
    return data


def _decode(data: bytes, source: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            problem = f"is not valid {encoding.upper()} text. Save it as UTF-8."
            raise InputError(problem, source=source) from None
    return _decode_code_page(data, source)


def _decode_code_page(data: bytes, source: str) -> str:
    """Code pages agree on ASCII alone, so other bytes are safe to pass only in comments."""
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    safe = re.match(_ASCII_OR_COMMENTS, data)
    if safe and safe.end() < len(data):
        raise InputError(
            f"byte 0x{data[safe.end()]:02X} is not UTF-8, and its meaning depends on the Windows "
            "code page that the file was saved in. Save the file as UTF-8.",
            source=source,
            line=data.count(b"\n", 0, safe.end()) + 1,
        )
    return data.decode("latin-1")

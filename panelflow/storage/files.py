"""Reading text in whatever encoding it comes, and writing files atomically."""

import codecs
import logging
import os
import re
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from panelflow.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The second byte of a Shift-JIS letter may be ASCII.
_FOREIGN_WORD = rb"(?:[\x81-\x9f][\x40-\xfc]){2,}[\x80-\xff]*|[\x80-\xff]{4,}"
_CODE_PAGES = ["cp1251", "gbk", "cp932", "cp949", "cp950", "cp1253"]


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if os.path.isdir(path) else error  # noqa: PTH112
        raise InputError(f"{path}: cannot be read ({reason}). Name a readable file.") from None


def decode(data: bytes) -> str:
    """Text with newline line ends, from any Unicode encoding or a legacy code page."""
    return _decode(data, _unicode_encoding(data) or _code_page(data))


def read_text(path: Path) -> str:
    """For a file whose words matter, so it warns where their letters are a guess."""
    data = read_bytes(path)
    unicode = _unicode_encoding(data)
    encoding = unicode or _code_page(data)
    text = _decode(data, encoding)
    if not unicode or ("\ufffd" in text and "\ufffd".encode() not in data):
        logging.getLogger("panelflow").warning(
            "Warning: %s is not all in UTF-8. It is read as %s, which is a guess, so names in it "
            "may be garbled. Save it as UTF-8.",
            path,
            encoding.removesuffix("-sig"),
        )
    return text


def _decode(data: bytes, encoding: str) -> str:
    return data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    # UTF-8 with a stray byte passes. A third of the pairs in GBK happen to be UTF-8 too.
    others = len(text) - len(text.encode("ascii", errors="ignore"))
    return "utf-8-sig" if text.count("\ufffd") <= min(others / 2, 1 + others / 10) else None


def _code_page(data: bytes) -> str:
    # Detection guesses wildly from a few accents, so it is kept for whole words of other letters.
    words = re.findall(_FOREIGN_WORD, data[:100_000])
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return guess.encoding if guess else "cp1252"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path that takes the place of `path` only once it is written whole."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). Free some space, close any "
            "program that has it open, or choose another folder."
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def relative_to(file: Path, folder: Path) -> Path:
    """As a case file in `folder` would name it."""
    try:
        return Path(os.path.relpath(file, folder))
    except ValueError:  # On another Windows drive.
        return file.resolve()


def check_writable(folder: Path) -> None:
    """Finds out before any solving, and leaves nothing in the folder."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: results cannot be written there ({error.strerror or error}). "
            "Choose another folder with --out."
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def user_path(path: str | os.PathLike[str]) -> Path:
    """With ~ for the home folder, as a shell would take it."""
    try:
        return Path(path).expanduser()
    except RuntimeError:  # A name that merely starts with ~.
        return Path(path)

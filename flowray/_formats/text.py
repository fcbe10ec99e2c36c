"""Bytes to text, once for all formats: compression, encodings, line ends and limits."""

import bz2
import codecs
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Callable, Iterator
from typing import IO, cast

from flowray._formats.record import LARGEST_FILE, LONGEST_LINE, UnreadableError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

Opener = Callable[[], IO[bytes]]

_CHUNK = 1 << 18
# gzip and bz2 raise OSError. A source's own faults come as ReadError, which is none of these.
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError)
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], object]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": zstd.open,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS = "flowray-windows-1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_WINDOWS, _as_windows)


def byte_chunks(opener: Opener) -> Iterator[bytes]:
    """The unpacked content. Whatever comes before any damage is yielded before the error."""
    size = 0
    try:
        with opener() as raw:
            magic = raw.read(6)
            raw.seek(0)
            unpack = next((u for mark, u in _UNPACKERS.items() if magic.startswith(mark)), None)
            read = cast(io.BufferedIOBase, unpack(raw)).read1 if unpack else raw.read
            while chunk := read(_CHUNK):
                if (size := size + len(chunk)) > LARGEST_FILE:
                    raise UnreadableError("the file unpacks to more than the limit of 64 GiB")
                yield chunk
    except EOFError:
        raise UnreadableError("the compressed file is cut short") from None
    except _DAMAGE as error:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise UnreadableError(f"the file cannot be read: {reason}") from None


def text_chunks(
    opener: Opener, encoding: str | None, notify: Callable[[str], None] | None = None
) -> Iterator[str]:
    """Whole lines that end in a newline, many at a time. The last line may lack its newline."""
    decoder, rest, line = None, "", 1
    for chunk in byte_chunks(opener):
        decoder = decoder or _Decoder(encoding or _encoding_of(chunk), bool(encoding), notify)
        text = rest + decoder.decode(chunk, line)
        cut = text.rfind("\n") + 1
        if len(rest := text[cut:]) > LONGEST_LINE:
            raise UnreadableError(
                f"line {line}: longer than the limit of {LONGEST_LINE:,} characters"
            )
        if cut:
            line += text.count("\n")
            yield text[:cut]
    if decoder and (rest := rest + decoder.decode(b"", line)):
        yield rest


def lines_of(chunks: Iterator[str]) -> Iterator[str]:
    for chunk in chunks:
        yield from io.StringIO(chunk)


def _encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every other byte.
    even, odd = start[0:400:2], start[1:400:2]
    if 2 * odd.count(0) > len(odd) > 10 * even.count(0):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) > 10 * odd.count(0):
        return "utf-16-be"
    return "utf-8"


class _Decoder:
    def __init__(self, encoding: str, given: bool, notify: Callable[[str], None] | None) -> None:
        self._encoding, self._notify = encoding, notify
        self._may_be_windows = encoding == "utf-8" and not given
        self._bytes = codecs.getincrementaldecoder(encoding)()
        self._newlines = io.IncrementalNewlineDecoder(None, translate=True)

    def decode(self, chunk: bytes, line: int) -> str:
        state = self._bytes.getstate()
        try:
            text = self._bytes.decode(chunk, not chunk)
        except UnicodeError:
            if not self._may_be_windows:
                raise UnreadableError(
                    f"line {line} or later is not {self._encoding} text"
                ) from None
            self._bytes.setstate(state)
            self._bytes.errors = _WINDOWS
            text = self._bytes.decode(chunk, not chunk)
            if self._notify and "\0" not in text:
                self._notify("not UTF-8, so read as Windows-1252; --encoding names another")
        if "\0" in text:
            raise UnreadableError("the file holds binary data, not text")
        # Concatenated files have byte-order marks in the middle, and DOS tools end with Ctrl-Z.
        return self._newlines.decode(text, not chunk).replace("\ufeff", "").replace("\x1a", "")

"""Looks for the one kind of damage to a PBF file that crashes osmium: a zero byte in a tag.

Packed blocks have a checksum, so only plain ones are looked into.
"""

from collections.abc import Iterator
from pathlib import Path

_LARGEST_BLOCK = 32 << 20  # by the format


def check_tags(path: Path) -> None:
    """Raises `ValueError`."""
    with path.open("rb") as file:
        while size := int.from_bytes(file.read(4)):
            header = dict(_fields(file.read(min(size, _LARGEST_BLOCK))))
            length = header.get(3)
            if not isinstance(length, int) or length > _LARGEST_BLOCK:
                raise ValueError("a block has no length")
            blob = file.read(length)
            for block in _parts(blob) if header.get(1) != b"OSMHeader" else ():
                if any(b"\0" in text for table in _parts(block) for text in _parts(table)):
                    raise ValueError("a tag holds a zero byte")


def _parts(message: bytes) -> Iterator[bytes]:
    """Field 1 is a blob's plain block, a block's table of texts, and each text in that."""
    return (value for key, value in _fields(message) if key == 1 and isinstance(value, bytes))


def _fields(message: bytes) -> Iterator[tuple[int, int | bytes]]:
    at = 0
    while at < len(message):
        key, at = _number(message, at)
        value, at = _number(message, at)
        if key & 7 == 2:
            yield key >> 3, message[at : at + value]
            at += value
        elif key & 7 == 0:
            yield key >> 3, value
        else:
            raise ValueError("a field is of an unknown kind")


def _number(message: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place, byte in enumerate(message[at : at + 10]):
        value |= (byte & 127) << 7 * place
        if byte < 128:
            return value, at + place + 1
    raise ValueError("a number does not end")

"""Thrift's compact protocol, as far as the footer of a Parquet file needs it."""

from typing import Any

Struct = dict[int, tuple[int, Any]]
"""The type and the value of each field, by its number. A list is its items' type, and the items."""

I16, I32, I64, BINARY, LIST, STRUCT = 4, 5, 6, 8, 9, 12
_TRUE, _FALSE, _BYTE, _DOUBLE = 1, 2, 3, 7


class Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def fields(self, until: int = -1) -> Struct:
        """The next struct, or its fields up to the number `until`."""
        fields, number = {}, 0
        while number != until and (header := self._byte()):
            number = number + (header >> 4) if header >> 4 else self._value(I16)
            fields[number] = header & 15, self._value(header & 15)
        return fields

    def _value(self, kind: int) -> Any:
        if I16 <= kind <= I64:
            zigzag = self._varint()
            return -(zigzag & 1) ^ zigzag >> 1
        if kind == STRUCT:
            return self.fields()
        if kind == LIST:
            header = self._byte()
            count = self._varint() if header >> 4 == 15 else header >> 4
            return header & 15, [self._value(header & 15) for _ in range(count)]
        size = (
            self._varint() if kind == BINARY else {_TRUE: 0, _FALSE: 0, _BYTE: 1, _DOUBLE: 8}[kind]
        )
        self._at += size
        return self._data[self._at - size : self._at]

    def _byte(self) -> int:
        self._at += 1
        return self._data[self._at - 1]

    def _varint(self) -> int:
        value = shift = 0
        while (byte := self._byte()) > 127:
            value, shift = value | (byte & 127) << shift, shift + 7
        return value | byte << shift


def encoded(fields: Struct) -> bytes:
    """A struct within it may be given as bytes, if it is encoded already."""
    out = bytearray()
    _write(out, STRUCT, fields)
    return bytes(out)


def _write(out: bytearray, kind: int, value: Any) -> None:
    if I16 <= kind <= I64:
        _write_varint(out, value << 1 ^ value >> 63)
    elif kind == LIST:
        item_kind, items = value
        out.append(min(len(items), 15) << 4 | item_kind)
        if len(items) >= 15:
            _write_varint(out, len(items))
        for item in items:
            _write(out, item_kind, item)
    elif isinstance(value, dict):
        last = 0
        for number in sorted(value):
            step = number - last if number - last < 16 else 0
            out.append(step << 4 | value[number][0])
            if not step:
                _write(out, I16, number)
            _write(out, value[number][0], value[number][1])
            last = number
        out.append(0)
    else:
        if kind == BINARY:
            _write_varint(out, len(value))
        out += value


def _write_varint(out: bytearray, value: int) -> None:
    while value > 127:
        out.append(value & 127 | 128)
        value >>= 7
    out.append(value)

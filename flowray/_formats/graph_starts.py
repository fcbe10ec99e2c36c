# cython: boundscheck=False, wraparound=False, cdivision=True
"""Where the graphs of a `.graph` text start, found without looking at their edges.

A comment starts a graph, unless it continues a run of comments or is a `#S` or `#T` line. Within a
run, a line "# graph number ..." after another "# graph" line starts one too, so that the earlier
graph is seen to be empty.
"""

from array import array

from flowray._network.arrays import Ints

_NEWLINE, _SPACE, _TAB, _HASH, _QUOTE = 10, 32, 9, 35, 34
_HASHED_BYTES = 48
_FNV_START, _FNV_PRIME, _FNV_MASK = 2166136261, 16777619, 2**32 - 1


def graph_starts(data: bytes) -> Ints:
    """The offsets of the lines that start a graph."""
    starts, at = [], _next(data, 0, _HASH)
    while at < len(data):
        line = at - (at > 0 and data[at - 1] == _QUOTE)
        while line and data[line - 1] in (_SPACE, _TAB):
            line -= 1
        is_marked = at + 2 < len(data) and data[at + 1] in b"ST" and data[at + 2] in b" \t"
        end = _next(data, at, _NEWLINE)
        if (not line or data[line - 1] == _NEWLINE) and not is_marked:
            starts.append(line)
            end = _end_of_comments(data, at, end)
        at = _next(data, end, _HASH)
    return array("q", starts)


def _next(data: bytes, at: int, byte: int) -> int:
    """Where this byte comes next, or the end."""
    size = len(data)
    while at < size and data[at] != byte:
        at += 1
    return at


def _end_of_comments(data: bytes, first: int, end: int) -> int:
    """Where the run of comments ends whose first line leads from `first` to `end`."""
    at = _after_blanks(data, end, False)
    if (
        at < len(data)
        and data[at] == _HASH
        and _titles_empty_graph(data[first + 1 : end], data, at)
    ):
        return end
    while True:
        at = _after_blanks(data, end, True)
        at += at < len(data) and data[at] == _QUOTE
        if at == len(data) or data[at] != _HASH:
            return end
        end = _next(data, at, _NEWLINE)


def _after_blanks(data: bytes, at: int, or_delimiters: bool) -> int:
    while at < len(data):
        if data[at] in b" \t\n\x0b\x0c\x1c\x1d\x1e\x1f" or (or_delimiters and data[at] in b",;"):
            at += 1
        elif data[at] > 127 and (wide := data[at : at + 4].decode(errors="ignore")[:1]).isspace():
            at += len(wide.encode())
        else:
            break
    return at


def _titles_empty_graph(comment: bytes, data: bytes, following: int) -> bool:
    title = comment.decode().lstrip(" \t")
    if title[:5].lower() != "graph" or title[5:6].isalnum() or title[5:6] == "_":
        return False
    title = data[following + 1 : _next(data, following, _NEWLINE)].decode().lstrip(" \t")
    rest = title[5:].lstrip(" \t")
    is_numbered = rest.startswith("number") or rest[:1].isdecimal()
    return title[:5].lower() == "graph" and rest != title[5:] and is_numbered


def best_cut(data: bytes, starts: Ints, least: int, most: int) -> int:
    """The number of the graph to cut before: the first beyond `most`, or best, one from `least` on.

    Among those it is the one whose first bytes have the least hash. So the choice rests on content,
    and after an edit the later cuts fall where they fell before. 0 if no graph starts that late.
    """
    best, best_code = 0, _FNV_MASK + 1
    for graph in range(1, len(starts)):
        start = starts[graph]
        if start > most:
            return best or graph
        if start >= least:
            code = hash_of(data, start, min(len(data), start + _HASHED_BYTES))
            if code < best_code:
                best, best_code = graph, code
    return best


def hash_of(data: bytes, start: int, stop: int) -> int:
    """FNV-1a of these bytes."""
    code = _FNV_START
    for at in range(start, stop):
        code = (code ^ data[at]) * _FNV_PRIME & _FNV_MASK
    return code


def lines_in(data: bytes, start: int, stop: int) -> int:
    """The newlines among these bytes, several times as fast as `bytes.count` finds them."""
    count = 0
    for at in range(start, stop):
        count += data[at] == _NEWLINE
    return count

import cython

from flowray._formats.graph_lines cimport title_in
from flowray._formats.graph_starts cimport hash_of
from flowray._formats.labelled cimport LabelledGraph
from flowray._network.flow cimport FlowBuilder
from flowray._network.graph cimport Graph

ctypedef long long i64

cdef i64 _TAB, _NEWLINE, _HASH, _DOT, _ZERO, _CAPITAL_S, _WORD, _BLANK, _MARK, _RARE, _MOST_DIGITS

@cython.final
cdef class GraphParser(LabelledGraph):
    cdef list keys, subpaths
    cdef dict decimals
    cdef set uncounted
    cdef i64[::1] table, word
    cdef bytes data, kinds
    cdef str given_decimal, decimal
    cdef i64 start, stop, line, lines, counts_at, count, edge_count
    cdef bint in_subpaths, has_intervals, may_have_twins

    @cython.locals(slot=i64)
    cpdef void begin(self, bytes data, str decimal)

    @cython.locals(data=bytes, end=i64)
    cpdef void read(self, i64 start, i64 stop, i64 line)

    @cython.locals(most=i64)
    cdef void _reserve(self)

    @cython.locals(
        data=bytes, kinds=bytes, words=i64, has_marks=bint, kind=i64, low=i64, high=i64, tail=i64
    )
    cdef bint _read_plain(self, i64 at, i64 end)

    @cython.locals(data=bytes, word=i64[::1], gap=i64, is_even=bint)
    cdef bint _mixes_blanks(self)

    @cython.locals(data=bytes, start=i64, stop=i64, value=i64, at=i64, zero=i64)
    cdef i64 _whole(self, i64 word)

    cdef i64 _node(self, bytes text, i64 start, i64 stop)

    @cython.locals(slot=i64, count=i64, label=i64, key=bytes, name=str)
    cdef i64 _label(self, bytes text, i64 start, i64 stop)

    @cython.locals(code=i64, mask=i64, at=i64, slot=i64, key=bytes)
    cdef i64 _slot(self, bytes text, i64 start, i64 stop)

    @cython.locals(words=list)
    cdef void _read_text(self, str line)

    cdef void _add_edge(self, str tail, str head, low, high)
    cdef _number(self, word)
    cpdef bint is_plain(self)

    @cython.locals(node=i64)
    cdef list _labels(self)

    @cython.locals(nodes=i64, edges=i64, is_short=bint)
    cdef str _fault_in_counts(self)

    @cython.locals(end=i64)
    cpdef tuple title(self)

    @cython.locals(graph=Graph, builder=FlowBuilder, labels=list, node=i64, edge=i64)
    cpdef network(self)

import cython

from flowray._batch.columns cimport Columns
from flowray._decompose.settling cimport Settler
from flowray._formats.graph_parser cimport GraphParser
from flowray._formats.labelled cimport LabelledGraph
from flowray._formats.table_loader cimport TableLoader
from flowray._network.elements cimport Elements

ctypedef long long i64

@cython.final
cdef class _Answers:
    cdef object shard, settings, stop, started, total
    cdef bint solves, has_kernels, may_join
    cdef GraphParser parser
    cdef TableLoader loader
    cdef Settler settler
    cdef readonly Columns columns
    cdef readonly list unsettled, untried

    @cython.locals(
        columns=Columns, reader=LabelledGraph, data=bytes, starts=i64[::1], graph=i64,
        start=i64, stop=i64, answer=Elements, templates=list, first=i64, position=i64, line=i64,
        counted=i64, clock=double, seconds=double,
    )
    cpdef answer(self, piece)

    @cython.locals(reader=LabelledGraph)
    cdef LabelledGraph _reader(self, block)

    @cython.locals(is_plain=bint)
    cdef Elements _settle(self, LabelledGraph reader, i64 graph, i64 start, i64 stop)

@cython.locals(value=i64, at=i64)
cdef i64 _from_bytes(bytes digest)

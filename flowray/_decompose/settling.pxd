import cython

from flowray._decompose.stages.width.antichain cimport Antichains
from flowray._decompose.stages.greedy.peeler cimport Peeler
from flowray._decompose.prepare.balance cimport Balance
from flowray._decompose.reduce.splitting cimport Splitter
from flowray._network.check cimport Checker
from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

cdef i64 _MOST_EDGES

@cython.final
cdef class Settler:
    cdef Balance balance
    cdef Splitter splitter
    cdef Peeler peeler
    cdef Antichains antichains
    cdef Checker checker
    cdef i64[::1] ones
    cdef i64 credit

    @cython.locals(splitter=Splitter, part=Graph, answer=Elements, pieces=Elements, piece=i64, parts=i64, width=i64)
    cpdef Elements settle(self, Graph graph, bint may_join)

    cdef bint _join(self, Graph part, i64 width, Elements pieces)

import cython

from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

cdef i64 _UNLIMITED, _STEPS_PER_LOOK

@cython.final
cdef class Peeler:
    cdef Graph graph
    cdef Elements pieces
    cdef i64[::1] left, arrival, width, work
    cdef i64 live, steps

    @cython.locals(room=i64, edge=i64, length=i64)
    cpdef Elements peel(self, Graph graph, i64[::1] flow, bint widest, deadline)

    cdef bint _has_time(self, deadline)

    @cython.locals(best=i64, edge=i64)
    cdef i64 _edge_of_a_cycle(self, bint widest) noexcept

    @cython.locals(weight=i64, at=i64, edge=i64)
    cdef void _take(self, i64 start, i64 stop, i64 stride)

    @cython.locals(node=i64, edge=i64, length=i64)
    cdef i64 _route(self, i64 start, i64 goal, bint widest)

    @cython.locals(head=i64, through=i64)
    cdef bint _widen(self, i64 edge) noexcept

    @cython.locals(graph=Graph, done=i64, queued=i64, edge=i64)
    cdef void _search_by_length(self, i64 start, i64 goal)

    @cython.locals(graph=Graph, queue=list, key=i64, node=i64, edge=i64)
    cdef void _search_by_width(self, i64 start, i64 goal)

    @cython.locals(graph=Graph, node=i64, first=i64, length=i64, at=i64)
    cdef void _follow(self)

    @cython.locals(fullest=i64, edge=i64)
    cdef i64 _fullest(self, i64 node) noexcept

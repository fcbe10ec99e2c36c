import cython

from flowray._decompose.reduce.contraction cimport Contraction
from flowray._network.components cimport Components, DisjointSets
from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

@cython.final
cdef class Splitter:
    cdef Contraction whole
    cdef DisjointSets sets
    cdef Components components
    cdef public Elements forced, routes
    cdef readonly Graph part
    cdef Graph unsorted
    cdef i64[::1] rest, first, following, origin, unsorted_origin, label, rank, places
    cdef i64 rest_count

    @cython.locals(whole=Contraction, graph=Graph, may_force=bint, edge=i64, at=i64)
    cpdef bint reduce(self, Graph source, i64[::1] flow, bint simplify, bint may_force)

    @cython.locals(room=i64)
    cdef void _reserve(self, i64 count)

    cpdef void join(self, i64 one, i64 other)

    @cython.locals(nodes=i64, pieces=i64, at=i64, edge=i64, group=i64, piece=i64, node=i64)
    cpdef i64 split(self)

    @cython.locals(
        unsorted=Graph, part=Graph, count=i64, at=i64, rank=i64, node=i64, tail=i64, edge=i64
    )
    cpdef void take(self, i64 piece, str shape)

    @cython.locals(graph=Graph, unsorted=Graph, edge=i64, count=i64, tail=i64)
    cdef void _gather(self, i64 piece)

    cdef i64 _node(self, i64 node) noexcept

    @cython.locals(unsorted=Graph, part=Graph, sinks=i64, node=i64, component=i64, rank=i64)
    cdef void _rank_nodes(self, i64 count)

    @cython.locals(at=i64)
    cpdef dict open_routes(self)

    @cython.locals(edge=i64)
    cpdef list origins(self)

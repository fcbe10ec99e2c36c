import cython

from flowray._network.graph cimport Graph
from flowray._network.maxflow cimport Residual

ctypedef long long i64

cdef i64 _UNLIMITED

@cython.final
cdef class Antichains:
    cdef Residual residual
    cdef i64[::1] starts

    @cython.locals(
        nodes=i64, residual=Residual, swept=i64, edge=i64, tail=i64, head=i64, node=i64, total=i64
    )
    cpdef i64 weigh(self, Graph graph, i64[::1] weights, i64 enough, deadline)

    @cython.locals(node=i64, edge=i64, heaviest=i64, cut=i64)
    cdef i64 _sweep(self, Graph graph, i64[::1] weights)

    @cython.locals(tail=i64, head=i64)
    cpdef bint holds(self, Graph graph, i64 edge) noexcept

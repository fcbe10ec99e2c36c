import cython

ctypedef long long i64

cdef double _BLAME, _MEMORY, _NOISE, _UNREACHED
cdef i64 _DRAWS

@cython.final
cdef class Rerouter:
    cdef i64 nodes, edges, drawn
    cdef i64[::1] tails, heads, flow, left, arrival
    cdef double[::1] blame, cost, noise

    @cython.locals(routes=list, edge=i64, at=i64)
    cpdef list route(self, list weights, i64 sweeps, deadline)

    @cython.locals(edge=i64)
    cdef void _shift(self, list route, i64 amount)

    @cython.locals(wrong=i64, edge=i64)
    cdef i64 _blame_wrong_edges(self) noexcept

    @cython.locals(node=i64, edge=i64, cost=double, route=list)
    cdef list _best_route(self, i64 weight)

import cython

ctypedef long long i64

cdef i64 _SLOTS
cdef double _SEEN_ON_AN_EDGE, _HEAVIEST

@cython.final
cdef class Sampler:
    cdef i64 nodes, edges, most_paths, value, state, paths
    cdef double mean, reward, welcome, crowding
    cdef i64[::1] flow, heads, first_out, left, weight, routes
    cdef signed char[::1] seen
    cdef double[::1] odds, total, onward

    @cython.locals(edge=i64, least=i64, sweep=i64, path=i64)
    cpdef list sample(self, i64 size, double held, double reward, double crowding, i64 sweeps, until)

    @cython.locals(path=i64, weight=i64, _=i64)
    cdef void _sweep(self) noexcept

    cdef i64 _next(self) noexcept
    cdef double _random(self) noexcept

    @cython.locals(node=i64, row=i64)
    cdef void _remove(self, i64 path) noexcept

    @cython.locals(odds=double, node=i64, edge=i64)
    cdef void _try(self, i64 weight) noexcept

    @cython.locals(
        mean=double, exact=double, total=double, leaving=double, odds=double, node=i64, edge=i64,
        left=i64,
    )
    cdef double _add_up_routes(self, i64 weight) noexcept

    @cython.locals(chosen=i64, rest=double, edge=i64)
    cdef i64 _draw_edge(self, i64 node) noexcept

    @cython.locals(size=i64, node=i64, live=i64, edge=i64)
    cdef i64 _size(self) noexcept

    @cython.locals(node=i64, route=list)
    cdef tuple _element(self, i64 path)

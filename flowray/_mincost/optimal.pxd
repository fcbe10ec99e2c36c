import cython

from flowray._mincost.moves cimport Moves

ctypedef long long i64

@cython.final
cdef class OptimalFlows:
    cdef Moves moves
    cdef i64[::1] arcs, flow, saved_at, stack
    cdef i64 top, level
    cdef bint started

    @cython.locals(width=i64, count=i64, arc=i64, at=i64, move=i64)
    cpdef i64 fill(self, i64[::1] out, i64 most)

    @cython.locals(at=i64)
    cdef bint _split(self)

    @cython.locals(arc=i64, length=i64, at=i64, move=i64)
    cdef void _enter_other_half(self)

    cdef void _close(self, i64 move)
    cdef void _save(self, i64 arc)
    cdef void _reserve(self, i64 more)

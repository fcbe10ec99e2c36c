import cython

ctypedef long long i64

cdef i64 _EMPTIED, _ROUND, _SHRUNK, _EQUAL, _SWEEPS, _WALK_BITS, _BUCKETS, _BARRED

@cython.final
cdef class Drainer:
    cdef i64 nodes, edges, seed, unit, length, best_length, sweep, living
    cdef i64[::1] tail, head, out_at, given, flow, gain, counts, residue, live, tally
    cdef i64[::1] degree, total, via, placed, on_route, queue, route, best

    @cython.locals(back=i64, edge=i64)
    cpdef list decompose(self, i64 tries, hurry, deadline)

    @cython.locals(node=i64, edge=i64)
    cdef void _survey(self) noexcept

    @cython.locals(at=i64)
    cdef void _count_flows(self, i64 step) noexcept

    @cython.locals(edge=i64, chosen=i64, at=i64, most=i64, _=i64, gain=i64, other=i64)
    cdef i64 _choose(self, i64 tries) noexcept

    @cython.locals(residue=i64, at=i64, edge=i64, flow=i64, gain=i64)
    cdef void _set_gains(self, i64 weight) noexcept

    @cython.locals(start=i64, end=i64, done=i64, found=i64, node=i64, edge=i64, head=i64)
    cdef bint _connect(self, i64 emptied) noexcept

    cdef void _trace(self, i64 start, i64 end) noexcept

    @cython.locals(start=i64, end=i64, _=i64, node=i64, at=i64, steps=i64)
    cdef i64 _improve(self, i64 emptied, i64 sweeps) noexcept

    @cython.locals(following=i64, options=i64, edge=i64, head=i64)
    cdef i64 _place(self, i64 node) noexcept

    @cython.locals(weight=i64, back=i64, at=i64, edge=i64, first=i64)
    cdef tuple _peel(self, i64 emptied)

    cdef i64 _below(self, i64 limit) noexcept

cdef i64 _bucket(i64 flow) noexcept

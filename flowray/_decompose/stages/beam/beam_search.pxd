import cython

ctypedef long long i64

cdef i64 _EMPTIES, _LEAVES_KNOWN, _LEAVES_NEW, _UNREACHED, _SLOTS

@cython.final
cdef class Beam:
    cdef i64 edges, nodes, distinct
    cdef i64[::1] tails, heads, first_out, left, paired, score, arrival
    cdef int[::1] seen

    @cython.locals(edge=i64, weight=i64, path=list)
    cdef void _expand(self, list flow, list peeled, parent, dict children)

    @cython.locals(old=i64)
    cdef void _set(self, i64 edge, i64 value) noexcept

    @cython.locals(edge=i64)
    cdef void _shift(self, list path, i64 amount)

    @cython.locals(node=i64, edge=i64, rest=i64, score=i64, path=list)
    cdef list _best_path(self, i64 weight)

    @cython.locals(node=i64, edge=i64, cycles=i64)
    cdef i64 _rank(self) noexcept

    @cython.locals(other=i64)
    cdef bint _pair(self, i64 edge, i64 node) noexcept

    @cython.locals(fingerprint=i64, edge=i64)
    cdef i64 _fingerprint(self) noexcept

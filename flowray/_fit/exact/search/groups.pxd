import cython

ctypedef long long i64

@cython.final
cdef class Group:
    cdef readonly object routes
    cdef i64[::1] route
    cdef readonly i64 lightest, heaviest, tightest, loosest

    @cython.locals(low=i64, high=i64, middle=i64)
    cdef bint admits(self, i64 route, i64 weight, i64 slack) noexcept

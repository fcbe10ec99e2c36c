import cython

ctypedef long long i64

@cython.final
cdef class Linker:
    cdef i64[::1] values, used
    cdef public i64 count, steps

    @cython.locals(value=i64)
    cpdef i64 fewest(self, list one, list other, i64 known, i64 steps)

    @cython.locals(at=i64)
    cdef void add(self, i64 value) noexcept

    @cython.locals(groups=i64)
    cdef bint may_link(self, i64 paths, i64 steps) noexcept

    @cython.locals(least=i64, most=i64, pairs=i64, total=i64, kept=i64, at=i64)
    cdef i64 _pair_off(self) noexcept

    @cython.locals(size=i64)
    cdef bint _split(self, i64 left, i64 groups, i64 smallest, i64 start) noexcept

    @cython.locals(largest=i64, previous=i64, at=i64, value=i64, found=bint)
    cdef bint _choose(
        self, i64 lacking, i64 total, i64 start, i64 size, i64 left, i64 groups, i64 first
    ) noexcept

import cython

ctypedef long long i64

cdef double _LEAST_PIVOT, _LEEWAY, _STEEP

@cython.final
cdef class Basis:
    cdef i64 size
    cdef double[::1] inverse, value, cost, dual, entering

    @cython.locals(at=i64, place=i64)
    cdef void reset(self) noexcept

    @cython.locals(size=i64, row=i64, place=i64, total=double)
    cdef void find_duals(self) noexcept

    @cython.locals(place=i64)
    cdef void begin_column(self) noexcept

    @cython.locals(size=i64, place=i64)
    cdef void add_entry(self, i64 row, double entry) noexcept

    @cython.locals(
        leaving=i64, size=i64, place=i64, row=i64, pivot=double, reduced=double, step=double,
        factor=double, was_steep=bint,
    )
    cdef i64 enter(self, double cost) noexcept

    @cython.locals(longest=double, largest=double, room=double, leaving=i64, place=i64)
    cdef i64 _leaving(self) noexcept

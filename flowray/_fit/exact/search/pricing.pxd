import cython

from flowray._fit.exact.search.groups cimport Group

ctypedef long long i64

cdef i64 _FAR, _FRACTIONS

@cython.final
cdef class Prices:
    cdef i64 rows, capped, scale, route, weight, slack
    cdef double largest
    cdef i64[::1] target, under, over, row, row_at, price

    @cython.locals(total=double, fine=double, wanted=double, row=i64, priced=i64, price=i64)
    cdef i64 set(self, double[::1] duals, double[::1] norm)

    @cython.locals(
        least=i64, at=i64, route=i64, pull=i64, by_weight=i64, by_slack=i64, cost=i64, entry=i64,
        weight=i64, slack=i64, row=i64,
    )
    cdef i64 cheapest(self, Group group, i64 loosest) noexcept

    @cython.locals(entry=i64)
    cdef inline i64 _reach(self, i64 route, i64 slope) noexcept

    cdef inline i64 _bend(self, i64 row) noexcept

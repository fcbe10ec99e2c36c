import cython

from flowray._fit.exact.search.groups cimport Group
from flowray._fit.exact.search.pricing cimport Prices
from flowray._fit.exact.search.simplex cimport Basis

ctypedef long long i64

cdef double _TRACE
cdef i64 _NO_SLOT

@cython.final
cdef class Relaxation:
    cdef Prices prices
    cdef Basis basis
    cdef list groups
    cdef i64 rows, slots, pivots, next_slot, next_route, next_weight, next_slack
    cdef readonly i64 total, scale
    cdef double gain
    cdef double[::1] norm, kept
    cdef i64[::1] slot, route, weight, slack, fined, group_of, latest
    cdef readonly i64[::1] least

    @cython.locals(basis=Basis, bound=i64, fine=double, raises=i64, step=i64, total=i64)
    cpdef i64 solve(self, list groups, list sizes, i64 enough, deadline)

    @cython.locals(place=i64, share=double)
    cpdef list mixtures(self)

    @cython.locals(place=i64, row=i64)
    cdef void _restart(self) noexcept

    @cython.locals(slot=i64, at=i64, group=Group, place=i64, best=i64)
    cdef void _seat(self, list sizes)

    cdef bint _admits(self, Group group, i64 place) noexcept

    @cython.locals(place=i64, group=Group, own=i64)
    cdef void _charge(self, double fine)

    @cython.locals(place=i64)
    cdef bint _holds_fined(self) noexcept

    @cython.locals(prices=Prices, cost=i64, entry=i64, row=i64)
    cdef i64 _cost(self, i64 route, i64 weight, i64 slack) noexcept

    @cython.locals(
        prices=Prices, total=i64, at=i64, least=i64, size=i64, slot=i64,
        gain=double,
    )
    cdef i64 _price(self, list sizes, i64 enough)

    @cython.locals(latest=i64, at=i64)
    cdef i64 _keep(self, i64 total, i64 bound)

    @cython.locals(
        basis=Basis, prices=Prices, best=i64, most=double, sign=double, row=i64, above=double,
        below=double, cost=i64,
    )
    cdef bint _enter_filler(self) noexcept

    @cython.locals(
        basis=Basis, prices=Prices, route=i64, weight=i64, slack=i64, entry=i64, row=i64, load=i64,
        gain=double, cost=i64,
    )
    cdef bint _enter_element(self, double tolerance) noexcept

    @cython.locals(place=i64)
    cdef bint _enter(self, double cost, i64 slot) noexcept

import cython

from flowray._fit.poisson.detours cimport Detours
from flowray._fit.poisson.mixture cimport Mixture
from flowray._fit.poisson.weighing cimport Scales
from flowray._network.elements cimport Elements

ctypedef long long i64

cdef double _PRECISION, _LEAST_GAIN
cdef i64 _MOST_ROUNDS, _MOST_POLISHES, _FEW

@cython.final
cdef class Search:
    cdef Mixture mixture
    cdef Scales scales
    cdef Detours detours
    cdef object deadline
    cdef double price
    cdef double error, tolls
    cdef i64 fewest, most, size
    cdef bint is_late
    cdef i64[::1] is_restless

    @cython.locals(before=double, walk=i64, size=i64, _=i64)
    cpdef bint run(self, deadline)

    @cython.locals(mixture=Mixture, size=i64, faults=double, prices=double)
    cdef double _weigh(self) noexcept

    cdef void _keep(self, double error) noexcept

    @cython.locals(walk=i64, size=i64, gain=double, plain_gain=double)
    cdef bint _is_kept(self, double error) noexcept

    cdef bint _is_in_time(self)

    @cython.locals(error=double, _=i64, has_moved=bint, walk=i64)
    cdef double _polish(self)

    @cython.locals(mixture=Mixture, has_moved=bint, is_few=bint, other=i64, third=i64)
    cdef bint _move_with_others(self, i64 walk) noexcept

    @cython.locals(detours=Detours, at=i64)
    cdef bint _move(self, i64 walk, i64 other, i64 sign, i64 third, i64 third_sign) noexcept

    @cython.locals(walk=i64)
    cdef void _reroute_all(self) noexcept

    @cython.locals(weights=double[::1], found=i64, other=i64, follows=bint)
    cdef i64 _next_heavier(self, i64 walk, double weight)

    @cython.locals(mixture=Mixture, walk=i64, weight=double)
    cdef void _shed(self)

    @cython.locals(mixture=Mixture, walk=i64, weight=double)
    cdef void _try_drops(self)

    @cython.locals(mixture=Mixture, subpath=i64)
    cdef bint _drop(self, i64 walk, bint weights_first)

    @cython.locals(mixture=Mixture, walk=i64, old=double, new=double)
    cdef void _wake_the_reweighed(self) noexcept

    @cython.locals(
        mixture=Mixture, steps=Elements, heir=i64, least=double, walk=i64, burden=double,
        first=i64, last=i64, step=i64,
    )
    cdef void _adopt(self, i64 subpath) noexcept

    @cython.locals(mixture=Mixture, walk=i64, share=double, slot=i64, error=double)
    cdef void _try_splits(self)

    @cython.locals(mixture=Mixture, walk=i64, factor=double, error=double)
    cdef void _try_shakes(self)

    @cython.locals(
        mixture=Mixture, weights=double[::1], walk=i64, other=i64, third=i64, has_moved=bint,
        gap=double,
    )
    cdef void _try_trios(self)

import cython

from flowray._fit.poisson.mixture cimport Mixture

ctypedef long long i64

cdef i64 _MOST_STEPS, _MOST_DIRECTIONS

@cython.final
cdef class Scales:
    cdef Mixture mixture
    cdef double[::1] information, spread, before, step, brake, diagonal, residual, direction, image

    @cython.locals(mixture=Mixture, deviance=double, lower=double, gain=double, _=i64)
    cpdef double refit(self, double precision) noexcept

    @cython.locals(
        mixture=Mixture, cell=i64, walk=i64, load=double, weight=double, pull=double, own=double
    )
    cdef void _linearise(self) noexcept

    @cython.locals(
        mixture=Mixture, first=double, previous=double, norm=double, curvature=double, walk=i64,
        _=i64,
    )
    cdef void _solve(self) noexcept

    @cython.locals(mixture=Mixture, curvature=double, cell=i64, walk=i64)
    cdef double _apply(self) noexcept

    @cython.locals(
        mixture=Mixture, share=double, walk=i64, before=double, moved=double, lower=double
    )
    cdef double _advance(self, double deviance) noexcept

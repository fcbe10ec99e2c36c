import cython

from flowray._fit.poisson.mixture cimport Mixture
from flowray._network.graph cimport Graph

ctypedef long long i64

cdef i64 _LARGEST_TEAM, _MOST_SWEEPS, _MOST_REFUSALS, _MOST_PASSES
cdef double _LEAST_GAIN, _FRICTION

@cython.final
cdef class Detours:
    cdef Mixture mixture
    cdef Graph graph
    cdef i64 members, arcs, cycle_length, trace
    cdef double shift
    cdef i64[::1] member, sign, start, end, edge, parent, traced, cycle
    cdef double[::1] bonus, cost, distance

    cdef void lead(self, i64 walk) noexcept
    cdef void enlist(self, i64 walk, i64 sign) noexcept

    @cython.locals(has_moved=bint, refusals=i64)
    cdef bint improve(self) noexcept

    @cython.locals(mixture=Mixture, giver=i64, at=i64)
    cdef void _list_arcs(self) noexcept

    @cython.locals(arc=i64, tail=i64, head=i64)
    cdef void _offer(self, i64 edge, i64 way) noexcept

    @cython.locals(at=i64, passes=i64)
    cdef bint _allows(self, i64 edge, i64 way) noexcept

    @cython.locals(mixture=Mixture, cell=i64, price=double, at=i64, passes=i64)
    cdef double _price(self, i64 edge, i64 way) noexcept

    @cython.locals(arc=i64, _=i64, changed=bint, distance=double)
    cdef bint _find_cycle(self) noexcept

    @cython.locals(earlier=i64, arc=i64, node=i64, first=i64)
    cdef bint _trace_cycle(self) noexcept

    @cython.locals(cheapest=i64, at=i64)
    cdef void _bar_cheapest_arc(self) noexcept

    @cython.locals(mixture=Mixture, at=i64, edge=i64, unheld=i64)
    cdef bint _take_cycle(self) noexcept

    @cython.locals(mixture=Mixture, cost=double, at=i64, edge=i64, way=i64, each=i64)
    cdef double _turn(self, i64 sense) noexcept

    @cython.locals(connected=bint, at=i64)
    cdef bint _are_connected(self) noexcept

import cython

from flowray._decompose.prepare.balance cimport Balance
from flowray._network.components cimport Components
from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

cdef i64 _START, _END, _UNLIMITED, _OUT, _IN, _EMPTY, _LOST

@cython.final
cdef class Contraction:
    cdef Graph graph
    cdef Balance balance
    cdef Components components
    cdef i64[::1] flow, route, halves, stack, first, degree, following
    cdef i64 inputs, pairs

    @cython.locals(
        graph=Graph, nodes=i64, edges=i64, room=i64, side=i64, edge=i64, tail=i64, head=i64,
        is_passed=bint, node=i64, role=i64, outer=i64,
    )
    cdef void load(self, Graph source, i64[::1] flow)

    @cython.locals(edge=i64)
    cdef void _add(self, i64 tail, i64 head, i64 low, i64 high, i64 flow, i64 route) noexcept

    cdef void _link(self, i64 end, i64 side) noexcept

    @cython.locals(exact=bint, edge=i64, node=i64, role=i64, low=i64, high=i64, value=i64)
    cdef void _add_helpers(self, Graph source, i64[::1] flow)

    @cython.locals(total=i64, end=i64)
    cdef i64 _total(self, i64 side, i64[::1] values) noexcept

    @cython.locals(node=i64, is_gone=bint)
    cdef void contract(self, bint keep_trails)

    @cython.locals(end=i64)
    cdef i64 _only_edge(self, i64 side) noexcept

    @cython.locals(graph=Graph, lone=i64, others=i64, edge=i64, beyond=i64, route=i64)
    cdef bint _remove(self, i64 side, bint keep_trails)

    @cython.locals(end=i64, edge=i64, following=i64)
    cdef void _move(self, i64 side, i64 target, i64 route)

    cdef i64 _pair(self, i64 one, i64 other)
    cdef bint is_live(self, i64 edge) noexcept

    @cython.locals(top=i64, route=i64)
    cdef void spell(self, i64 edge, i64 weight, Elements elements)

import cython

from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

@cython.final
cdef class Checker:
    cdef Elements loaded
    cdef i64[::1] flow, last_user, last_visitor

    @cython.locals(room=i64, edge=i64, node=i64, position=i64, low=i64, flow=i64, high=i64)
    cdef str fault(self, Graph graph, Elements elements)

    @cython.locals(
        weight=i64, first=i64, last=i64, step=i64, edge=i64, repeats_node=bint, repeats_edge=bint,
        is_cycle=bint,
    )
    cdef str _add(self, Graph graph, Elements elements, i64 position)

@cython.locals(position=i64, checker=Checker)
cpdef fault_in(Graph graph, list elements)

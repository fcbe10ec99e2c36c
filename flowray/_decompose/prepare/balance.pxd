import cython

from flowray._network.graph cimport Graph

ctypedef long long i64

cdef i64 _UNLIMITED, _HALF, _MOST_HALVES, _LEFT, _ENTERED

@cython.final
cdef class Balance:
    cdef i64[::1] surplus, upper_half, sides

    @cython.locals(
        room=i64, node=i64, edge=i64, tail=i64, head=i64, value=i64, upper=i64, total=i64
    )
    cdef void add_up(self, Graph graph, i64[::1] flow)

    @cython.locals(stray=i64, sources=i64, sinks=i64, node=i64, starts=i64, stops=i64)
    cpdef i64 stray_node(self, Graph graph)

import cython

from flowray._network.graph cimport Graph

ctypedef long long i64

cdef class LabelledGraph:
    cdef readonly Graph graph
    cdef readonly list labels
    cdef i64[::1] node_of, label_of

    cdef void reserve(self, i64 edges)

    @cython.locals(node=i64)
    cdef i64 node_for(self, i64 label) noexcept

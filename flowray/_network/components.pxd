import cython

from flowray._network.graph cimport Graph

ctypedef long long i64

@cython.locals(edges_at=list, edge=i64)
cpdef list incidence(i64 nodes, ends)

@cython.final
cdef class Components:
    cdef i64[::1] cursor, finished, stack

    @cython.locals(room=i64, count=i64, at=i64)
    cpdef i64 number(self, Graph graph)

    @cython.locals(node=i64, done=i64, root=i64, top=i64, head=i64)
    cdef void _finish(self, Graph graph) noexcept

    @cython.locals(top=i64, node=i64, at=i64, tail=i64)
    cdef void _flood(self, Graph graph, i64 root, i64 number) noexcept

@cython.final
cdef class DisjointSets:
    cdef i64[::1] parent

    @cython.locals(item=i64)
    cdef void reset(self, i64 size)

    cpdef i64 find(self, i64 item) noexcept
    cpdef bint join(self, i64 one, i64 other) noexcept

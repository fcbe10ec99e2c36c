import cython

ctypedef long long i64

@cython.final
cdef class Graph:
    cdef public i64 nodes, edges
    cdef public bint acyclic
    cdef public str shape
    cdef public list constraints
    cdef public tuple weights
    cdef readonly object tails, heads, low, high, component
    cdef i64[::1] tail, head, lower, upper, role, component_of, out, out_at, into, into_at
    cdef list _leaving, _entering

    cdef void _allocate(self, i64 nodes, i64 edges)
    cdef void reserve(self, i64 nodes, i64 edges)

    @cython.locals(edge=i64)
    cdef void add_edge(self, i64 tail, i64 head, i64 low, i64 high) noexcept

    @cython.locals(node=i64, edge=i64)
    cpdef void index(self) noexcept

    @cython.locals(twin=Graph, node=i64, edge=i64)
    cpdef Graph copy(self)

    @cython.locals(node=i64)
    cpdef void set_terminals(self, sources, sinks)

    @cython.locals(node=i64)
    cpdef set with_role(self, i64 role)

    cpdef bint on_cycle(self, i64 edge) noexcept

@cython.locals(at=i64, n=i64)
cdef list _lists(i64[::1] items, i64[::1] starts, i64 count)

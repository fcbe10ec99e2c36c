import cython

ctypedef long long i64

cdef i64 _UNLIMITED

@cython.final
cdef class Residual:
    cdef i64 nodes, arcs
    cdef i64[::1] head, room, following, first, trying, distance, work

    @cython.locals(node=i64)
    cdef void reset(self, i64 nodes)

    @cython.locals(arc=i64)
    cpdef void add(self, i64 tail, i64 head, i64 capacity)

    cdef i64 flow_on(self, i64 edge) noexcept

    @cython.locals(node=i64, done=i64, queued=i64, arc=i64, head=i64)
    cpdef void explore(self, i64 start) noexcept

    cpdef bint reaches(self, i64 node) noexcept

    @cython.locals(sent=i64)
    cpdef i64 push(self, i64 source, i64 sink, deadline=*)

    @cython.locals(node=i64, depth=i64, sent=i64, arc=i64, amount=i64, at=i64)
    cdef i64 _block(self, i64 source, i64 sink) noexcept

@cython.locals(residual=Residual, received=list, carriers=list, edge=i64, node=i64)
cpdef list circulation(i64 nodes, tails, heads, low, high)

cdef list _add_arcs(Residual residual, i64 tail, i64 head, capacity)
cdef _flow_on_all(Residual residual, list edges)

import cython

ctypedef long long i64

@cython.final
cdef class Elements:
    cdef readonly i64 count, length
    cdef i64[::1] weight, start, edge, order

    cpdef void clear(self) noexcept
    cdef void push(self, i64 edge)
    cdef void close(self, i64 weight)

    @cython.locals(edges=list)
    cpdef void load(self, list elements)

    @cython.locals(step=i64)
    cpdef list route(self, i64 at)

    @cython.locals(at=i64)
    cpdef list weights(self)

    @cython.locals(at=i64)
    cpdef list to_list(self)

    @cython.locals(at=i64, step=i64, edge=i64, original=i64)
    cpdef void expand(self, Elements elements, Elements routes, i64 factor)

    @cython.locals(at=i64, gap=i64, last=i64, moving=i64)
    cdef void rank(self)

    @cython.locals(here=i64, there=i64)
    cdef bint _precedes(self, i64 one, i64 other) noexcept

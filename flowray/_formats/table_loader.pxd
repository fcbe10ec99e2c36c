import cython

from flowray._formats.labelled cimport LabelledGraph

ctypedef long long i64

@cython.final
cdef class TableLoader(LabelledGraph):
    cdef list names
    cdef i64[::1] starts, tails, heads, flows
    cdef i64 number

    @cython.locals(row=i64, flow=i64, tail=i64)
    cpdef bint load(self, i64 number)

    cpdef tuple title(self)

import cython

ctypedef long long i64

cdef list _OPENINGS

@cython.final
cdef class TablePacker:
    cdef str decimal
    cdef readonly i64 size
    cdef list records, names, lines, starts, tails, heads, flows
    cdef dict labels, lows, highs

    @cython.locals(
        first=i64, pieces=list, start=i64, stop=i64, lines=list, sources=list, targets=list,
        values=list, overfull=set, lows=list, highs=list, row=i64, source=str, target=str, line=i64,
        tail=tuple, head=tuple, flow=tuple, high=tuple, offset=i64, is_plain=bint, record=bytes,
    )
    cpdef bytes add(self, str name, list runs)

    cdef tuple _label(self, str label)
    cdef tuple _value(self, cell, dict seen)

import cython

ctypedef long long i64

cdef i64 _TRUE, _FALSE, _BYTE, _DOUBLE

@cython.final
cdef class Reader:
    cdef bytes _data
    cdef i64 _at

    @cython.locals(header=i64, number=i64)
    cpdef dict fields(self, i64 until=*)

    @cython.locals(header=i64, count=i64, size=i64)
    cdef _value(self, i64 kind)

    cdef i64 _byte(self)

    @cython.locals(byte=i64)
    cdef _varint(self)

@cython.locals(last=i64, number=i64, step=i64)
cdef _write(bytearray out, i64 kind, value)

cdef _write_varint(bytearray out, value)

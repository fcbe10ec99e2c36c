import cython

ctypedef long long i64

cdef i64 _NEWLINE, _SPACE, _TAB, _HASH, _QUOTE, _HASHED_BYTES, _FNV_START, _FNV_PRIME, _FNV_MASK

@cython.locals(starts=list, at=i64, line=i64, end=i64, is_marked=bint)
cpdef graph_starts(bytes data)

@cython.locals(size=i64)
cdef i64 _next(bytes data, i64 at, i64 byte)

@cython.locals(at=i64)
cdef i64 _end_of_comments(bytes data, i64 first, i64 end)

cdef i64 _after_blanks(bytes data, i64 at, bint or_delimiters)

@cython.locals(best=i64, best_code=i64, graph=i64, start=i64, code=i64, at=i64)
cpdef i64 best_cut(bytes data, i64[::1] starts, i64 least, i64 most)

@cython.locals(code=i64, at=i64)
cpdef i64 hash_of(bytes data, i64 start, i64 stop)

@cython.locals(count=i64, at=i64)
cpdef i64 lines_in(bytes data, i64 start, i64 stop)

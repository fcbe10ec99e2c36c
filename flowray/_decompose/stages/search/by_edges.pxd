import cython

from flowray._decompose.stages.two_cuts.groups cimport Linker

ctypedef long long i64

cdef int _NONE, _FOUND, _UNDECIDED
cdef i64 _GROUP_STEPS

@cython.final
cdef class Brancher:
    cdef i64 edges, nodes, cut_count, size, visits, last_one, last_other
    cdef i64[::1] tails, heads, left, into, into_at, out, out_at, cut, cut_at, live
    cdef i64[::1] before, after, need, on_path, weight
    cdef object flow
    cdef readonly list answer
    cdef Linker linker
    cdef object deadline, ends

    @cython.locals(row=i64, edge=i64, verdict=int)
    cdef int _visit(self, i64 paths)

    @cython.locals(answer=list, paths=i64, e=i64)
    cdef int _report(self, i64 unused)

    @cython.locals(node=i64, edge=i64, width=i64, least=i64)
    cdef bint _raise_needs(self, i64 row) noexcept

    @cython.locals(
        choice=i64, tightest=i64, cut=i64, needed=i64, live=i64, fullest=i64, at=i64, edge=i64
    )
    cdef i64 _tightest_cut(self, i64 row, i64 paths) noexcept

    @cython.locals(one=i64, other=i64)
    cdef bint _linkable(self, i64 paths) noexcept

    @cython.locals(at=i64)
    cdef bint _links(self, i64 one, i64 other, i64 paths) noexcept

    @cython.locals(row=i64, choice=i64, heaviest=i64, edge=i64, weight=i64, verdict=int)
    cdef int _try_weights(self, i64 paths)

    @cython.locals(row=i64, other=i64)
    cdef int _try_paths(self, i64 edge, i64 weight, i64 paths)

    @cython.locals(row=i64, start=i64, stop=i64, at=i64, edge=i64, verdict=int)
    cdef int _extend(self, i64 first, i64 last, i64 weight, i64 paths)

    @cython.locals(row=i64, edge=i64, used=i64, need=i64, verdict=int)
    cdef int _peel(self, i64 weight, i64 paths)

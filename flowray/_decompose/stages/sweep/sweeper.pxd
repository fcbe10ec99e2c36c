import cython

ctypedef long long i64

cdef i64 _SLOTS, _STEPS, _SPLITS_SEEN

@cython.final
cdef class Sweeper:
    cdef i64 nodes, most_paths, state, paths, count, steps
    cdef list names
    cdef dict numbers
    cdef i64[::1] tails, heads, flow, open, first_out, seen
    cdef i64[::1] weight, reached, length, routes, habit, here, key, given

    @cython.locals(is_loyal=bint, node=i64, furthest=i64, failures=i64, back=i64)
    cpdef list sweep(self, list start, i64 most, i64 patience, i64 loyalty, deadline)

    @cython.locals(path=i64, node=i64, edge=i64)
    cdef void _load(self, list start)

    cdef i64 _random(self, i64 below) noexcept

    @cython.locals(total=i64, path=i64, key=i64, at=i64, edge=i64, first=i64, last=i64)
    cdef bint _share_out(self, i64 node, bint is_loyal) noexcept

    @cython.locals(lacking=i64, at=i64)
    cdef bint _keep_habits(self, i64 node, i64 edge) noexcept

    @cython.locals(at=i64, weight=i64)
    cdef bint _fill(self, i64 edge, i64 last, i64 lacking, i64 start, i64 ahead, i64 free) noexcept

    @cython.locals(edge=i64, free=i64, at=i64)
    cdef bint _split_up(self, i64 node, i64 most) noexcept

    @cython.locals(best=i64, best_state=i64, state=i64, score=i64, _=i64)
    cdef void _split_for(self, i64 edge) noexcept

    @cython.locals(lacking=i64, score=i64, at=i64, path=i64, rest=i64)
    cdef i64 _draw_split(self, i64 edge, bint is_final) noexcept

    @cython.locals(twin=i64, at=i64)
    cdef void _fork(self, i64 path, i64 weight) noexcept

    @cython.locals(at=i64, path=i64, edge=i64)
    cdef void _advance(self, i64 node) noexcept

    @cython.locals(path=i64, tail=i64)
    cdef i64 _rewind(self, i64 node) noexcept

    @cython.locals(row=i64, at=i64)
    cdef tuple _element(self, i64 path)

import cython

ctypedef long long i64

@cython.final
cdef class Moves:
    cdef readonly i64 nodes
    cdef public i64[::1] room
    cdef readonly i64[::1] tree, start
    cdef i64 length, live_count, present_count
    cdef i64[::1] live, present, first, following
    cdef i64[::1] arrival, depth, order, cursor, member, taken, path, cycle

    @cython.locals(at=i64, count=i64, move=i64, node=i64)
    cdef void _link(self, bint only_with_room) noexcept

    @cython.locals(at=i64, node=i64, waiting=i64, top=i64, move=i64, end=i64)
    cdef void _name_strong_components(self) noexcept

    @cython.locals(at=i64)
    cpdef list closed(self, list jumps)

    @cython.locals(before=i64, at=i64, arc=i64, is_inside=bint)
    cdef bint find_proper_cycle(self) noexcept

    @cython.locals(node=i64, planted=i64, visited=i64, root=i64, at=i64, move=i64, end=i64)
    cpdef bint plant_forest(self) noexcept

    @cython.locals(total=object, move=i64, node=i64, goal=i64, step=i64, forward=i64, backward=i64)
    cpdef object fits_around(self, list closing, i64[::1] room)

    @cython.locals(bridges=set, node=i64, root=i64, move=i64, end=i64)
    cpdef set bridges(self)

    @cython.locals(length=i64, at=i64, node=i64, goal=i64)
    cdef void _close(self, i64 jumps) noexcept

    @cython.locals(
        at=i64, node=i64, place=i64, root=i64, top=i64, bottom=i64, tree=i64, move=i64, target=i64
    )
    cdef bint _find_one_way_cycle(self) noexcept

    @cython.locals(node=i64, move=i64)
    cdef i64 _next_one_way(self, i64 tree) noexcept

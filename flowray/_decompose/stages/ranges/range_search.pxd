import cython

ctypedef long long i64

cdef i64 _DEEPEST, _ROUNDS

@cython.final
cdef class RangeSearch:
    cdef i64 size, nodes, edges, block, deepest, visits, changes, rerouted
    cdef i64 least, most, low, high, may, must
    cdef readonly i64 calls
    cdef bint in_doubt
    cdef i64[::1] tail, head, lower, upper, state, blame, carried, scratch
    cdef list anchors
    cdef readonly list answer
    cdef object deadline

    @cython.locals(fresh=i64, heaviest=i64, slot=i64, edge=i64)
    cpdef bint search(self, i64 visits, deadline)

    cdef void _enter(self, i64 depth) noexcept

    @cython.locals(edge=i64, slot=i64, crowded=i64, middle=i64, at=i64)
    cdef bint _visit(self, i64 depth, i64 fresh)

    cdef bint _may_go_on(self, i64 depth)

    @cython.locals(rounds=i64, edge=i64)
    cdef bint _narrow(self) noexcept

    @cython.locals(
        once=i64, twice=i64, reached=i64, leads_on=i64, everyone=i64, at=i64, edge=i64, taken=i64,
        gap=i64, alone=i64,
    )
    cdef bint _narrow_routes(self) noexcept

    @cython.locals(at=i64, edge=i64, slots=i64, gap=i64)
    cdef void _count_crossings(self, i64 sets) noexcept

    @cython.locals(
        may=i64, must=i64, spare=i64, carried=i64, further=i64, slot=i64, excess=i64, least=i64,
        most=i64,
    )
    cdef bint _narrow_by_edge(self, i64 edge) noexcept

    cdef void _limit(self, i64 edge, i64 low, i64 high) noexcept

    @cython.locals(
        over=i64, under=i64, sink=i64, at=i64, edge=i64, tail=i64, head=i64, fall=i64, rise=i64,
        low=i64, high=i64,
    )
    cdef void _narrow_by_balance(self) noexcept

    @cython.locals(
        chosen=i64, chosen_count=i64, edge=i64, may=i64, must=i64, carried=i64, count=i64, slot=i64,
    )
    cdef i64 _lacking_edge(self) noexcept

    @cython.locals(lack=i64, chosen=i64, weight=i64, slot=i64, most=i64)
    cdef i64 _best_filler(self, i64 edge) noexcept

    @cython.locals(undecided=i64, chosen=i64, weight=i64, edge=i64, slot=i64)
    cdef i64 _heaviest_with_gaps(self) noexcept

    cdef i64 _overload(self, i64 edge) noexcept

    @cython.locals(chosen=i64, edge=i64)
    cdef i64 _most_crowded_edge(self) noexcept

    @cython.locals(chosen=i64, widest=i64, slot=i64, span=i64)
    cdef i64 _vaguest_on(self, i64 edge) noexcept

    @cython.locals(chosen=i64, edge=i64)
    cdef i64 _roomiest_for(self, i64 slot) noexcept

    @cython.locals(slot=i64, edge=i64)
    cdef bint _keep_answer(self)

@cython.locals(one=i64)
cdef i64 _bit(i64 slot) noexcept

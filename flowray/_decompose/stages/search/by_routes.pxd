import cython

ctypedef long long i64

cdef i64 _PRIME, _ROUNDS, _SPLITS

@cython.final
cdef class RouteSearch:
    cdef i64 count, edges, subpaths, demands, calls, visits, splits
    cdef bint in_doubt
    cdef i64[::1] low, high, passes, holders, chosen, least, most, equations, solved_for
    cdef i64[::1] serves, servers, needs, counted, to_try
    cdef list routes
    cdef readonly list answer
    cdef object deadline, ends

    @cython.locals(count=i64, route=i64, edge=i64, exact=i64, row=i64)
    cpdef bint search(self, i64 size, i64 visits, deadline, ends)

    @cython.locals(count=i64, base=i64, route=i64)
    cdef bint _visit(self, i64 depth, i64 left)

    @cython.locals(at=i64)
    cdef void _copy_ranges(self, i64 level) noexcept

    @cython.locals(
        width=i64, old=i64, new=i64, pivot=i64, edge=i64, at=i64, top=i64, factor=i64, row=i64,
        value=i64,
    )
    cdef void _choose(self, i64 depth, i64 route) noexcept

    @cython.locals(_=i64, changes=i64, edge=i64, by_flow=i64, by_equation=i64)
    cdef bint _narrow(self, i64 level, i64 depth, i64 left) noexcept

    @cython.locals(
        row=i64, spare=i64, carried=i64, further=i64, widest=i64, route=i64, passes=i64,
        excess=i64, changes=i64, at=i64, least=i64, most=i64,
    )
    cdef i64 _narrow_by_flow(self, i64 base, i64 edge, i64 left) noexcept

    @cython.locals(own=i64, row=i64, residue=i64, route=i64, term=i64, least=i64, most=i64)
    cdef i64 _narrow_by_equation(self, i64 base, i64 equation) noexcept

    @cython.locals(
        count=i64, base=i64, subpath=i64, held=bint, route=i64, edge=i64, lack=i64, widest=i64,
        load=i64, row=i64,
    )
    cdef void _list_demands(self, i64 depth) noexcept

    @cython.locals(own=i64, row=i64, flow=i64, route=i64)
    cdef bint _is_unmet(self, i64 equation, i64 base) noexcept

    @cython.locals(row=i64, servers=i64, route=i64)
    cdef void _add_demand(self, i64 depth, i64 needs) noexcept

    @cython.locals(
        count=i64, base=i64, needed=i64, route=i64, turn=i64, demand=i64, other=i64, shared=bint,
        serves=i64,
    )
    cdef bint _pick_routes_to_try(self, i64 depth, i64 left) noexcept

    @cython.locals(
        count=i64, base=i64, narrowest=i64, span=i64, route=i64, width=i64, at=i64, middle=i64,
        side=i64,
    )
    cdef bint _weigh(self, i64 level, i64 depth)

    @cython.locals(route=i64)
    cdef bint _keep_answer(self, i64 base)

cdef i64 _first_from(i64 least, i64 residue) noexcept

@cython.locals(modulus=i64, factor=i64, other=i64, times=i64)
cdef i64 _inverse(i64 value) noexcept

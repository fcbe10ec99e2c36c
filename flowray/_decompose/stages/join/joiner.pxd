import cython

from flowray._decompose.stages.join.routes cimport spell

ctypedef long long i64

cdef i64 _MOST_TERMS, _STUCK, _SUM_STEPS, _SLOTS

@cython.final
cdef class Joiner:
    cdef object graph
    cdef i64 sink, state, steps, guesses, spelled
    cdef i64[::1] tail, head, value, length, sorted_value, sorted_strand, chosen, level, place
    cdef int[::1] seen
    cdef list routes, entering, leaving, waiting

    @cython.locals(rounds=i64, level=i64, queue=list, node=i64, strand=i64, s=i64)
    cpdef list decompose(self, list flow, deadline)

    @cython.locals(node=i64, edge=i64)
    cdef void _load(self, list flow)

    cdef i64 _random(self, i64 below) noexcept
    cdef void _lay(self, i64 strand, i64 tail, i64 head, i64 value)
    cdef void _lift(self, i64 strand)

    @cython.locals(queue=list, last=i64)
    cdef void _move(self, i64 node, i64 level)

    @cython.locals(tail=i64, node=i64, head=i64, excess=i64, amount=i64, joined=i64)
    cdef void _join(self, i64 first, i64 second)

    @cython.locals(entering=list, leaving=list)
    cdef void _clear(self, i64 node)

    @cython.locals(entering=list, leaving=list, forwards=bint)
    cdef bint _solve(self, i64 node, i64 terms)

    @cython.locals(wholes=list, parts=list, offset=i64, at=i64, whole=i64, term=i64, part=i64)
    cdef bint _match(self, i64 node, i64 terms, bint forwards)

    @cython.locals(offset=i64, count=i64, strand=i64, at=i64)
    cdef void _sort(self, list strands)

    @cython.locals(at=i64, value=i64)
    cdef bint _sum(self, i64 target, i64 terms, i64 below) noexcept

    @cython.locals(
        queue=list, entering=list, leaving=list, best=i64, best_first=i64, best_second=i64,
        first=i64, second=i64, score=i64,
    )
    cdef void _guess(self, i64 node)

    @cython.locals(remainder_known=bint, amount_known=bint)
    cdef i64 _promise(self, i64 one, i64 other) noexcept

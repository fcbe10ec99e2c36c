import cython

from libc cimport math

from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

@cython.final
cdef class Mixture:
    cdef readonly Graph graph
    cdef Elements steps
    cdef readonly i64 edges, slots, cells
    cdef i64 subpaths, stamp
    cdef double faint, forbidden
    cdef double[::1] exposure, observed, toll, load, weight, old_weight
    cdef i64[::1] cell_of, length, is_saved, first_step, holder, seen, stack
    cdef int[::1] passes, used, old_passes

    @cython.locals(walk=i64, edge=i64)
    cpdef void add(self, double weight, list edges)

    @cython.locals(walk=i64)
    cpdef i64 free_slot(self) noexcept

    @cython.locals(count=i64, walk=i64)
    cpdef i64 size(self) noexcept

    @cython.locals(row=i64, length=i64, edge=i64)
    cdef void relist(self, i64 walk) noexcept

    @cython.locals(edge=i64)
    cdef void copy(self, i64 walk, i64 slot) noexcept

    @cython.locals(cell=i64, walk=i64)
    cdef void add_up(self) noexcept

    @cython.locals(row=i64, at=i64, edge=i64, cell=i64)
    cdef void scatter(self, i64 walk, double amount, double[::1] by_cell) noexcept

    @cython.locals(row=i64, at=i64, edge=i64, cell=i64, total=double, passes=i64)
    cdef double gather(self, i64 walk, double[::1] by_cell, i64 power) noexcept

    @cython.locals(observed=double, expected=double)
    cdef double cost(self, i64 cell, double load) noexcept

    @cython.locals(load=double)
    cdef double rise(self, i64 cell, double change) noexcept

    @cython.locals(total=double, cell=i64)
    cpdef double deviance(self) noexcept

    @cython.locals(total=double, walk=i64, at=i64, edge=i64, passes=i64)
    cdef double tolls(self) noexcept

    @cython.locals(graph=Graph, row=i64, top=i64, reached=i64, node=i64, edge=i64, head=i64)
    cdef bint is_connected(self, i64 walk) noexcept

    @cython.locals(lacking=i64, step=i64, passes=i64, at=i64)
    cdef i64 steps_lacking(self, i64 walk, i64 subpath) noexcept

    @cython.locals(count=i64, subpath=i64, walk=i64)
    cpdef i64 unheld(self) noexcept

    @cython.locals(walk=i64)
    cdef void mark(self) noexcept

    @cython.locals(at=i64)
    cdef void save(self, i64 walk) noexcept

    @cython.locals(walk=i64, at=i64)
    cdef void undo(self) noexcept

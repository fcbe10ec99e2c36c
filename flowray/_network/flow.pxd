cpdef check_edge(tail, head, low, high)

cdef class FlowBuilder:
    cdef readonly dict ids
    cdef readonly list tails
    cdef list heads, low, high, subpaths, uncounted
    cdef dict node_counts
    cdef set pairs

    cpdef add_edge(self, tail, head, low, high)
    cpdef build(self, name)

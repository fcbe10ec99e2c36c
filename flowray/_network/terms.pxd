import cython

@cython.locals(flow=list, edges=list, edge=Py_ssize_t)
cpdef list totals(elements, Py_ssize_t edge_count)

@cython.locals(surplus=list, edge=Py_ssize_t)
cpdef list surpluses(Py_ssize_t nodes, tails, heads, flow)

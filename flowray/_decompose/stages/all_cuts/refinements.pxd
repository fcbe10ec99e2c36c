import cython

@cython.locals(stack=list, seen=set, room=tuple, rest=list, left=Py_ssize_t, at=Py_ssize_t)
cpdef bint may_fill(tuple weights, tuple flows, Py_ssize_t steps=*)

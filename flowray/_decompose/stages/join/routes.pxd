import cython

@cython.locals(edges=list, stack=list)
cpdef list spell(route)

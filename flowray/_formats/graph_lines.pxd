import cython

@cython.locals(header=str)
cpdef tuple title_in(str text)

import cython

@cython.locals(header=str, end=Py_ssize_t, named=Py_ssize_t, has_name=bint)
cpdef tuple title_in(str text)

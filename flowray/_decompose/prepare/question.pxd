import cython

from flowray._network.instance cimport surpluses

@cython.locals(surplus=list, stray=set)
cdef tuple _settle(network, scaled, list constraints, options)

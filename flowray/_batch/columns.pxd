import cython

from flowray._formats.labelled cimport LabelledGraph
from flowray._network.elements cimport Elements
from flowray._network.graph cimport Graph

ctypedef long long i64

@cython.final
cdef class Columns:
    cdef list own, templates, labels, parsed, template_of, ends, weight_ends, weights
    cdef Elements edges, nodes, places

    @cython.locals(
        graph=Graph, values=tuple, column=i64, own=list, rank=i64, element=i64, first=i64, step=i64
    )
    cdef void append_answer(
        self, template, index, digest, seconds, tuple title, LabelledGraph reader, Elements answer
    )

    cdef void _end_row(self, template)
    cdef void _adopt_labels(self, list parsed)

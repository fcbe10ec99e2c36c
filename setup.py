"""Compiles each module that has a .pxd beside it. Without a C compiler they run interpreted."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

kernels = cythonize(
    [
        Extension(
            ".".join(types.with_suffix("").parts),
            [str(types.with_suffix(".py"))],
            extra_compile_args=["-O2", "-ftree-vectorize", "-g0"],
        )
        for types in sorted(Path("flowray").rglob("*.pxd"))
    ],
    build_dir="build/cython",
    nthreads=os.cpu_count(),
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "initializedcheck": False,
    },
)
for kernel in kernels:
    kernel.optional = True

setup(ext_modules=kernels, options={"build_ext": {"parallel": os.cpu_count()}})

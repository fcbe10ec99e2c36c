"""Compiles each module that has a .pxd beside it. Without a C compiler they run interpreted.

With FLOWRAY_CHECKED=1, `build_ext --inplace` compiles a copy in build/checked instead, in which a
bad index or an overflow raises an exception.
"""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

IS_CHECKED = os.environ.get("FLOWRAY_CHECKED") == "1"
SHARED = "flowray._cython_code"
CHECKS = [
    (rb"boundscheck=False", rb"boundscheck=True"),
    (rb" noexcept\b", rb""),
    # Cython checks no `+=` on an array's element for overflow, and fails to compile `abs` of one.
    (rb"(?m)^( +)([\w.]+\[.*\]) ([-+*])= ([^#\n]*[\w)\]])(  #.*)?$", rb"\1\2 = \2 \3 (\4)"),
    (rb"\babs\(([^()]*)\)", rb"max(\1, -(\1))"),
]


def copy_with_checks(folder: Path) -> None:
    """Only what changed is written, so that only that is compiled again."""
    files = [file for file in Path("flowray").rglob("*.*") if file.suffix not in (".so", ".pyc")]
    for file in files:
        content, copy = file.read_bytes(), folder / file
        if file.suffix in (".py", ".pxd") and file.with_suffix(".pxd").exists():
            for pattern, replacement in CHECKS:
                content = re.sub(pattern, replacement, content)
        if not copy.exists() or copy.read_bytes() != content:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
    for copy in list((folder / "flowray").rglob("*.*")):
        source = copy.relative_to(folder)
        if copy.suffix == ".so":
            source = source.with_name(source.name.partition(".")[0] + ".pxd")
        if not source.exists() and copy.suffix != ".pyc" and source.stem != "_cython_code":
            copy.unlink()


flags = ["-O0", "-g0"] if IS_CHECKED else ["-O2", "-ftree-vectorize", "-g0"]
if IS_CHECKED:
    copy_with_checks(Path("build/checked"))
    os.chdir("build/checked")

# One copy of Cython's own code for all kernels halves the time to build them.
extensions = [Extension(SHARED, ["build/cython/_cython_code.c"], extra_compile_args=flags)]
extensions += [
    Extension(
        ".".join(types.with_suffix("").parts),
        [str(types.with_suffix(".py"))],
        extra_compile_args=flags,
    )
    for types in sorted(Path("flowray").rglob("*.pxd"))
]
kernels = cythonize(
    extensions,
    build_dir="build/cython",
    nthreads=os.cpu_count(),
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "initializedcheck": IS_CHECKED,
        "overflowcheck": IS_CHECKED,
    },
    shared_utility_qualified_name=SHARED,
)
for kernel in kernels:
    kernel.optional = not IS_CHECKED

setup(ext_modules=kernels, options={"build_ext": {"parallel": os.cpu_count()}})

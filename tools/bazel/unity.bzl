"""Compiles several source files as one translation unit (a unity build).

Most of the time to compile a file goes into the templates of Abseil, protobuf
and the standard library. Files that are compiled together pay for them once.

The files of one library therefore share an unnamed namespace, so two of them
cannot give different helpers the same name. Each file must still include what
it uses: `--define=compile_files_apart=true` compiles them one by one.
"""

load("@bazel_skylib//rules:write_file.bzl", "write_file")
load("@rules_cc//cc:defs.bzl", "cc_library")

def cc_unity_library(name, srcs, hdrs = [], units = 1, **kwargs):
    """Like cc_library, but compiles `srcs` together.

    Args:
      name: The library's name.
      srcs: Its .cc files.
      hdrs: Its headers.
      units: How many translation units to make, so that a large library can use several cores.
      **kwargs: Passed to cc_library.
    """
    unit_files = []
    for unit in range(units):
        members = srcs[unit * len(srcs) // units:(unit + 1) * len(srcs) // units]
        unit_files.append("{}_unit{}.cc".format(name, unit))
        write_file(
            name = "{}_unit{}".format(name, unit),
            out = unit_files[-1],
            content = ['#include "{}/{}"'.format(native.package_name(), src) for src in members] + [""],
        )
    cc_library(
        name = name,
        srcs = select({
            "//tools/bazel:compile_files_apart": srcs,
            "//conditions:default": unit_files,
        }),
        hdrs = hdrs,
        linkstatic = True,  # Nothing uses a shared library, so do not link one.
        textual_hdrs = srcs,
        **kwargs
    )

def cc_folder(name, exclude = [], **kwargs):
    """A cc_unity_library of all the C++ in this folder, except its tests.

    Args:
      name: The library's name, which is the folder's.
      exclude: Files that belong to another target.
      **kwargs: Passed to cc_unity_library.
    """
    cc_unity_library(
        name = name,
        srcs = native.glob(["*.cc"], exclude = exclude + ["*_test.cc"]),
        hdrs = native.glob(["*.h"], exclude = exclude),
        **kwargs
    )

"""Builds the tests of a folder as one program.

Compiling GoogleTest's headers and linking cost more than most tests do, so the
folder's test files pay for them once.
"""

load("@rules_cc//cc:defs.bzl", "cc_test")

def cc_folder_tests(name, deps, apart = [], copts = ["-O1"], shard_count = None, **kwargs):
    """Defines a test of all the *_test.cc files in this folder.

    Each file also gets a target with its own name, such as `:quote_test`, which is
    quicker to rebuild while you work on that file. `bazel test //...` leaves those out.

    Args:
      name: The test's name, which is `tests` by convention.
      deps: What the files need, besides GoogleTest.
      apart: Files that must not share a process with the others. Their own targets always run.
      copts: Compiler options. By default, the tests are optimised less than the code they test.
      shard_count: How many processes share the test cases.
      **kwargs: Passed to each cc_test.
    """
    files = native.glob(["*_test.cc"])
    common = dict(kwargs, copts = copts, linkstatic = True, deps = deps + ["//tools/debian:gtest"])
    for file in files:
        cc_test(
            name = file[:-len(".cc")],
            srcs = [file],
            tags = [] if file in apart else ["manual"],
            **common
        )
    native.genrule(
        name = name + "_unit",
        testonly = True,
        srcs = [file for file in files if file not in apart],
        outs = [name + "_unit.cc"],
        cmd = "$(location //tools/bazel:join_tests.sh) $(SRCS) >$@",
        tools = ["//tools/bazel:join_tests.sh"],
    )
    cc_test(
        name = name,
        srcs = [name + "_unit.cc"],
        shard_count = shard_count,
        **common
    )

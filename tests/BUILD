# Tests across processes: most of them run the program as a user would.

load("//tools/bazel:tests.bzl", "cc_folder_tests")

cc_folder_tests(
    name = "tests",
    timeout = "long",
    # It registers an algorithm, which the other tests must not see.
    apart = ["new_learner_test.cc"],
    # The time goes into the program that they run, and this halves the time to compile them.
    copts = ["-O0"],
    data = glob(["data/**"]) + ["//tests/support:faulty_oracle"],
    shard_count = 6,
    deps = [
        "//engine/algorithm",
        "//engine/learner",
        "//engine/market",
        "//engine/testing",
        "//service",
        "//service/api",
        "//service/runtime",
        "//service/store",
        "//service/study",
        "//tests/support",
        "//tools/debian:grpc_protos",
        "//tools/harness/experiment",
    ],
)

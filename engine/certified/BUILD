# The algorithms `certified` and `budgeted`.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "certified",
    copts = ["-O3"],
    visibility = ["//engine/learner:__pkg__"],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/market",
        "//engine/model",
        "//engine/stats",
    ],
    alwayslink = True,
)

cc_test(
    name = "allocation_test",
    size = "small",
    srcs = ["allocation_test.cc"],
    deps = [
        ":certified",
        "//engine/market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "certified_test",
    size = "small",
    srcs = ["certified_test.cc"],
    deps = [
        "//engine/learner",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "chain_test",
    size = "small",
    srcs = ["chain_test.cc"],
    deps = [
        ":certified",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "evidence_test",
    size = "small",
    srcs = ["evidence_test.cc"],
    deps = [
        ":certified",
        "//engine/stats",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "guarantee_test",
    size = "small",
    srcs = ["guarantee_test.cc"],
    deps = [
        "//engine/learner",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

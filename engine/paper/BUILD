# The five algorithms of the paper.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "paper",
    visibility = ["//engine/learner:__pkg__"],
    deps = [
        "//engine/algorithm",
        "//engine/market",
        "//engine/stats",
    ],
    alwayslink = True,
)

cc_test(
    name = "rounds_test",
    size = "small",
    srcs = ["rounds_test.cc"],
    deps = [
        "//engine/learner",
        "//engine/market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

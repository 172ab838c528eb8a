# Sweeps over markets and algorithms.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "experiment",
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//oracles",
        "//tools/harness/environment:play",
        "//tools/harness/simulation",
    ],
)

cc_test(
    name = "experiment_test",
    size = "small",
    srcs = ["experiment_test.cc"],
    deps = [
        ":experiment",
        "//engine/learner",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

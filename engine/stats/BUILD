# Confidence bounds on a mean, and checks of the assumptions behind them.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "stats",
    copts = ["-O3"],
    visibility = [
        "//engine/baselines:__pkg__",
        "//engine/certified:__pkg__",
        "//engine/learner:__pkg__",
        "//engine/paper:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
    ],
)

cc_test(
    name = "mixture_test",
    size = "small",
    srcs = ["mixture_test.cc"],
    deps = [
        ":stats",
        "//tools/debian:gtest",
    ],
)

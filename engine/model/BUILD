# The Bayesian model of the means. It guides choices, and never decides when to stop.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "model",
    copts = ["-O3"],
    visibility = [
        "//engine/baselines:__pkg__",
        "//engine/certified:__pkg__",
        "//engine/learner:__pkg__",
        "//engine/paper:__pkg__",
        "//tools/harness:__subpackages__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/market",
    ],
)

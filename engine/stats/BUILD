# Confidence bounds on a mean, and checks of the assumptions behind them.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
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

cc_folder_tests(
    name = "tests",
    deps = [":stats"],
)

# What all algorithms share: their settings, their state and the interface that they implement.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "algorithm",
    copts = ["-O3"],
    visibility = [
        "//engine/baselines:__pkg__",
        "//engine/certified:__pkg__",
        "//engine/learner:__pkg__",
        "//engine/model:__pkg__",
        "//engine/paper:__pkg__",
        "//engine/stats:__pkg__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine/base",
        "//engine/market",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":algorithm",
        "//engine/testing",
    ],
)

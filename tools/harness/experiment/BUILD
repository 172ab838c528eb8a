# Sweeps over markets and algorithms.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "experiment",
    visibility = [
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/harness:__subpackages__",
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

cc_folder_tests(
    name = "tests",
    deps = [
        ":experiment",
        "//engine/learner",
        "//engine/testing",
    ],
)

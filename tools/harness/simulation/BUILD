# Runs a learner against a simulated oracle in one process.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "simulation",
    visibility = [
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/harness:__subpackages__",
        "//tools/systems:__pkg__",
    ],
    deps = [
        "//engine/base",
        "//engine/learner",
        "//oracles",
    ],
)

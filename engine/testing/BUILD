# Helpers for tests of the engine.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "testing",
    testonly = True,
    visibility = [
        "//engine:__subpackages__",
        "//tests:__subpackages__",
        "//tools/files:__subpackages__",
        "//tools/harness:__subpackages__",
    ],
    deps = [
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//tools/debian:gtest",
    ],
)

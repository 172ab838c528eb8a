# Plain data and small helpers. This is all of the engine that an oracle may see.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "base",
    visibility = [
        "//engine:__subpackages__",
        "//oracles:__subpackages__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = ["//tools/debian:absl"],
)

cc_folder_tests(
    name = "tests",
    deps = [":base"],
)

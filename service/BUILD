# The Server, which puts the folders below together.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "service",
    visibility = [
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/main:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/base",
        "//service/rpc",
        "//service/runtime",
        "//service/store",
        "//service/study",
        "//tools/debian:prometheus",
    ],
)

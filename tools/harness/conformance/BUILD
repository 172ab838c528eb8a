# The examiner of third parties' oracles.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "conformance",
    copts = ["-O1"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        "//engine/base",
        "//proto:service",
        "//proto:trials",
        "//service/runtime",
    ],
)

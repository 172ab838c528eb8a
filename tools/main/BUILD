# The program: the only code that knows both front ends.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "main",
    copts = ["-O1"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        "//service",
        "//tools/cli",
        "//tools/web",
    ],
)

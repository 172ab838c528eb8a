# Results and messages as text, JSON and tables.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "report",
    copts = ["-O1"],
    visibility = [
        "//tools/cli:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//proto:service",
        "//service/api",
        "//tools/debian:json",
        "//tools/debian:utf8proc",
        "//tools/files/tables",
    ],
)

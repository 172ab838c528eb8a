# The files that hold rewards: sheets of trials, histories and exports.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "sheets",
    copts = ["-O1"],
    visibility = [
        "//tools/cli:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//proto:study",
        "//proto:trials",
        "//service/api",
        "//tools/client",
        "//tools/files/layouts",
        "//tools/files/tables",
    ],
)

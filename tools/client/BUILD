# The C++ client of the service.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "client",
    copts = ["-O1"],
    visibility = [
        "//tools/cli:__pkg__",
        "//tools/files/sheets:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/market",
        "//oracles:client",
        "//proto:service",
        "//service/api",
    ],
)

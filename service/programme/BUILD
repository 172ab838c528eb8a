# The rules of programme.proto: participants' links, their ratings, and leaving.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "programme",
    copts = ["-O1"],
    visibility = ["//tools/web:__pkg__"],
    deps = [
        "//engine/base",
        "//proto:programme",
        "//service/api",
        "//service/runtime",
        "//service/study",
    ],
)

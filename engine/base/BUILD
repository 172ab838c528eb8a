# Plain data and small helpers. This is all of the engine that an oracle may see.

load("@rules_cc//cc:defs.bzl", "cc_test")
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

cc_test(
    name = "message_test",
    size = "small",
    srcs = ["message_test.cc"],
    deps = [
        ":base",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "quote_test",
    size = "small",
    srcs = ["quote_test.cc"],
    deps = [
        ":base",
        "//tools/debian:gtest",
    ],
)

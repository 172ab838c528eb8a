# What all algorithms share: their settings, their state and the interface that they implement.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "algorithm",
    copts = ["-O3"],
    visibility = [
        "//engine/baselines:__pkg__",
        "//engine/certified:__pkg__",
        "//engine/learner:__pkg__",
        "//engine/model:__pkg__",
        "//engine/paper:__pkg__",
        "//engine/stats:__pkg__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine/base",
        "//engine/market",
    ],
)

cc_test(
    name = "certificate_test",
    size = "small",
    srcs = ["certificate_test.cc"],
    deps = [
        ":algorithm",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "settings_test",
    size = "small",
    srcs = ["settings_test.cc"],
    deps = [
        ":algorithm",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

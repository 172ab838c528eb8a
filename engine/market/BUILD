# Markets whose preferences are known, and the matchings of them.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "market",
    copts = ["-O3"],
    visibility = [
        "//engine/algorithm:__pkg__",
        "//engine/baselines:__pkg__",
        "//engine/certified:__pkg__",
        "//engine/learner:__pkg__",
        "//engine/model:__pkg__",
        "//engine/paper:__pkg__",
        "//engine/stats:__pkg__",
        "//engine/testing:__pkg__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = ["//engine/base"],
)

cc_test(
    name = "assignment_test",
    size = "small",
    srcs = ["assignment_test.cc"],
    deps = [
        ":market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "cover_test",
    size = "small",
    srcs = ["cover_test.cc"],
    deps = [
        ":market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "generator_test",
    size = "small",
    srcs = ["generator_test.cc"],
    deps = [
        ":market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "market_test",
    size = "small",
    srcs = ["market_test.cc"],
    deps = [
        ":market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "stable_matching_test",
    size = "small",
    srcs = ["stable_matching_test.cc"],
    deps = [
        ":market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

# The Learner, which runs any of the algorithms.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "learner",
    visibility = [
        "//engine/certified:__pkg__",
        "//engine/paper:__pkg__",
        "//engine/testing:__pkg__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/certified",
        "//engine/market",
        "//engine/model",
        "//engine/paper",
        "//engine/stats",
    ],
)

cc_test(
    name = "few_rounds_test",
    size = "medium",
    srcs = ["few_rounds_test.cc"],
    deps = [
        ":learner",
        "//engine/market",
        "//engine/model",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "learner_test",
    size = "small",
    srcs = ["learner_test.cc"],
    deps = [
        ":learner",
        "//engine/algorithm",
        "//engine/market",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "noise_test",
    size = "small",
    srcs = ["noise_test.cc"],
    deps = [
        ":learner",
        "//engine/stats",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "state_check_test",
    size = "small",
    srcs = ["state_check_test.cc"],
    deps = [
        ":learner",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

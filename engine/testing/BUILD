load("@rules_cc//cc:defs.bzl", "cc_library")

USERS = [
    "//engine:__subpackages__",
    "//tests:__subpackages__",
    "//tools/cli/inputs:__pkg__",
    "//tools/harness/environment:__pkg__",
    "//tools/harness/experiment:__pkg__",
]

cc_library(
    name = "brute_force",
    testonly = True,
    srcs = ["brute_force.cc"],
    hdrs = ["brute_force.h"],
    visibility = USERS,
    deps = ["//engine:market"],
)

cc_library(
    name = "random_market",
    testonly = True,
    srcs = ["random_market.cc"],
    hdrs = ["random_market.h"],
    visibility = USERS,
    deps = ["//engine:market"],
)

cc_library(
    name = "simulator",
    testonly = True,
    srcs = ["simulator.cc"],
    hdrs = ["simulator.h"],
    visibility = USERS,
    deps = [
        ":random_market",
        "//engine:learner",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "refusal",
    testonly = True,
    hdrs = ["refusal.h"],
    visibility = USERS,
    deps = [
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

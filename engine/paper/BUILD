load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

cc_library(
    name = "resort",
    hdrs = ["resort.h"],
)

cc_library(
    name = "round_strategy",
    srcs = ["round_strategy.cc"],
    hdrs = ["round_strategy.h"],
    deps = [
        "//engine:hoeffding",
        "//engine:stable_matching",
        "//engine:strategy",
    ],
)

[cc_library(
    name = name,
    srcs = [name + ".cc"],
    visibility = ["//engine:__pkg__"],
    deps = [
        ":resort",
        ":round_strategy",
        "//engine:algorithm",
        "//engine:stable_matching",
    ],
    alwayslink = True,
) for name in [
    "adaptive",
    "elimination",
    "naive",
]]

cc_test(
    name = "rounds_test",
    size = "small",
    srcs = ["rounds_test.cc"],
    deps = [
        "//engine:cover",
        "//engine:learner",
        "//engine:stable_matching",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)

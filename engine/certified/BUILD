load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

cc_library(
    name = "allocation",
    srcs = ["allocation.cc"],
    hdrs = ["allocation.h"],
    deps = [
        "//engine:batch",
        "//engine:cover",
        "//engine:market",
    ],
)

cc_library(
    name = "bank",
    srcs = ["bank.cc"],
    hdrs = ["bank.h"],
    deps = [
        "//engine:strategy",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "bet",
    srcs = ["bet.cc"],
    hdrs = ["bet.h"],
    deps = [
        ":forecast",
        ":rewards_model",
        "//engine:batch",
        "//engine:student_radius",
    ],
)

cc_library(
    name = "certified",
    srcs = ["certified.cc"],
    hdrs = ["certified.h"],
    visibility = ["//engine:__pkg__"],
    deps = [
        ":allocation",
        ":demand",
        ":evidence",
        ":least_tolerance",
        ":seating",
        "//engine:algorithm",
        "//engine:stable_matching",
        "//engine:strategy",
        "//engine/model:best_guess",
    ],
    alwayslink = True,
)

cc_library(
    name = "evidence",
    srcs = ["evidence.cc"],
    hdrs = ["evidence.h"],
    deps = [
        ":bank",
        ":bet",
        ":chain",
        ":forecast",
        ":mixture",
        ":order_free",
        "//engine:noise_check",
        "//engine:strategy",
        "//engine:student_radius",
    ],
)

cc_library(
    name = "mixture",
    srcs = ["mixture.cc"],
    hdrs = ["mixture.h"],
    visibility = ["//engine:__pkg__"],
    deps = [
        ":rewards_model",
        "//engine:batch",
        "//engine:student_radius",
    ],
)

cc_library(
    name = "demand",
    srcs = ["demand.cc"],
    hdrs = ["demand.h"],
    deps = [
        ":allocation",
        ":evidence",
        "//engine:certificate",
        "//engine:strategy",
    ],
)

cc_library(
    name = "forecast",
    srcs = ["forecast.cc"],
    hdrs = ["forecast.h"],
    deps = [
        ":rewards_model",
        "//engine:batch",
        "//engine:student_radius",
    ],
)

cc_library(
    name = "rewards_model",
    hdrs = ["rewards_model.h"],
    deps = ["//engine:settings"],
)

cc_test(
    name = "allocation_test",
    size = "small",
    srcs = ["allocation_test.cc"],
    deps = [
        ":allocation",
        "//engine:cover",
        "//engine/testing:random_market",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "certified_test",
    size = "small",
    srcs = ["certified_test.cc"],
    deps = [
        "//engine:learner",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "evidence_test",
    size = "small",
    srcs = ["evidence_test.cc"],
    deps = [
        ":bank",
        ":bet",
        ":mixture",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "guarantee_test",
    size = "small",
    srcs = ["guarantee_test.cc"],
    deps = [
        "//engine:learner",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "chain",
    srcs = ["chain.cc"],
    hdrs = ["chain.h"],
    deps = [":bank"],
)

cc_library(
    name = "order_free",
    srcs = ["order_free.cc"],
    hdrs = ["order_free.h"],
    deps = [
        ":mixture",
        "//engine:strategy",
    ],
)

cc_library(
    name = "least_tolerance",
    srcs = ["least_tolerance.cc"],
    hdrs = ["least_tolerance.h"],
    visibility = ["//engine:__pkg__"],
    deps = [
        ":order_free",
        "//engine:noise_check",
        "//engine:stable_matching",
    ],
)

cc_test(
    name = "mixture_test",
    size = "small",
    srcs = ["mixture_test.cc"],
    deps = [
        ":mixture",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "chain_test",
    size = "small",
    srcs = ["chain_test.cc"],
    deps = [
        ":chain",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "seating",
    srcs = ["seating.cc"],
    hdrs = ["seating.h"],
    deps = [
        "//engine:cover",
        "//engine:strategy",
    ],
)

cc_library(
    name = "budgeted",
    srcs = ["budgeted.cc"],
    visibility = ["//engine:__pkg__"],
    deps = [
        ":certified",
        "//engine:assignment",
        "//engine/model:trial_values",
    ],
    alwayslink = True,
)

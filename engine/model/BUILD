load("@rules_cc//cc:defs.bzl", "cc_library")

package(default_visibility = ["//engine:__subpackages__"])

cc_library(
    name = "prior",
    srcs = ["prior.cc"],
    hdrs = ["prior.h"],
    deps = [
        "//engine:market",
        "//engine:settings",
    ],
)

cc_library(
    name = "random",
    hdrs = ["random.h"],
    deps = ["//engine:mix"],
)

cc_library(
    name = "beliefs",
    srcs = [
        "beliefs.cc",
        "side_model.cc",
    ],
    hdrs = [
        "beliefs.h",
        "side_model.h",
    ],
    deps = [
        ":prior",
        ":random",
        "//engine:strategy",
    ],
)

cc_library(
    name = "envy",
    srcs = ["envy.cc"],
    hdrs = ["envy.h"],
    visibility = [
        "//engine:__subpackages__",
        "//tools/harness:__subpackages__",
    ],
    deps = ["//engine:stable_matching"],
)

cc_library(
    name = "best_guess",
    srcs = ["best_guess.cc"],
    hdrs = ["best_guess.h"],
    deps = [
        ":beliefs",
        ":envy",
    ],
)

cc_library(
    name = "trial_values",
    srcs = ["trial_values.cc"],
    hdrs = ["trial_values.h"],
    deps = [
        ":beliefs",
        ":envy",
    ],
)

cc_library(
    name = "simulated_market",
    srcs = ["simulated_market.cc"],
    hdrs = ["simulated_market.h"],
    deps = [":beliefs"],
)

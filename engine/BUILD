load("@rules_cc//cc:defs.bzl", "cc_library")

USERS = [
    "//engine:__subpackages__",
    "//service:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
]

# Oracles see plain data and small helpers, never a market or a learner.
USERS_AND_ORACLES = USERS + ["//oracles:__subpackages__"]

cc_library(
    name = "status_macros",
    hdrs = ["status_macros.h"],
    visibility = USERS_AND_ORACLES,
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "quote",
    srcs = ["quote.cc"],
    hdrs = ["quote.h"],
    visibility = USERS_AND_ORACLES,
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "batch",
    hdrs = [
        "batch.h",
        "ids.h",
    ],
    visibility = USERS_AND_ORACLES,
)

cc_library(
    name = "market",
    srcs = ["market.cc"],
    hdrs = ["market.h"],
    visibility = USERS,
    deps = [
        ":batch",
        ":quote",
        ":status_macros",
    ],
)

cc_library(
    name = "settings",
    srcs = ["settings.cc"],
    hdrs = ["settings.h"],
    visibility = USERS,
    deps = [
        ":quote",
        ":status_macros",
    ],
)

cc_library(
    name = "stable_matching",
    srcs = ["stable_matching.cc"],
    hdrs = [
        "preferences.h",
        "stable_matching.h",
    ],
    visibility = USERS,
    deps = [":market"],
)

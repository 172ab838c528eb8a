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

cc_library(
    name = "cover",
    srcs = ["cover.cc"],
    hdrs = ["cover.h"],
    visibility = USERS,
    deps = [":market"],
)

cc_library(
    name = "generator",
    srcs = ["generator.cc"],
    hdrs = ["generator.h"],
    visibility = USERS,
    deps = [
        ":market",
        ":status_macros",
    ],
)

cc_library(
    name = "learner_state",
    hdrs = ["learner_state.h"],
    visibility = USERS,
    deps = [":batch"],
)

cc_library(
    name = "hoeffding",
    hdrs = ["hoeffding.h"],
    visibility = ["//engine:__subpackages__"],
)

cc_library(
    name = "certificate",
    srcs = ["certificate.cc"],
    hdrs = ["certificate.h"],
    visibility = ["//engine:__subpackages__"],
    deps = [
        ":learner_state",
        ":stable_matching",
    ],
)

cc_library(
    name = "strategy",
    srcs = ["strategy.cc"],
    hdrs = ["strategy.h"],
    visibility = ["//engine:__subpackages__"],
    deps = [
        ":certificate",
        ":learner_state",
        ":settings",
    ],
)

cc_library(
    name = "batch_split",
    srcs = ["batch_split.cc"],
    hdrs = ["batch_split.h"],
    deps = [":cover"],
)

cc_library(
    name = "state_check",
    srcs = ["state_check.cc"],
    hdrs = ["state_check.h"],
    deps = [
        ":cover",
        ":strategy",
    ],
)

cc_library(
    name = "learner",
    srcs = ["learner.cc"],
    hdrs = ["learner.h"],
    visibility = USERS,
    deps = [
        ":batch_split",
        ":cover",
        ":hoeffding",
        ":quote",
        ":state_check",
        ":strategy",
        "//engine/paper:adaptive",
        "//engine/paper:elimination",
        "//engine/paper:naive",
    ],
)

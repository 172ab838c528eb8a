load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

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
    deps = [":status_macros"],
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
        ":quote",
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
    name = "student_radius",
    hdrs = ["student_radius.h"],
    visibility = ["//engine:__subpackages__"],
    deps = [":batch"],
)

cc_library(
    name = "noise_check",
    srcs = ["noise_check.cc"],
    hdrs = ["noise_check.h"],
    visibility = ["//engine:__subpackages__"],
    deps = [
        ":algorithm",
        ":quote",
        ":strategy",
    ],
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
        ":algorithm",
        ":cover",
        ":strategy",
    ],
)

cc_library(
    name = "learner",
    srcs = [
        "learner.cc",
        "learner_events.cc",
        "learner_result.cc",
    ],
    hdrs = ["learner.h"],
    visibility = USERS,
    deps = [
        ":algorithm",
        ":batch_split",
        ":cover",
        ":market_change",
        ":noise_check",
        ":setting_table",
        ":state_check",
        ":strategy",
        "//engine/certified",
        "//engine/certified:budgeted",
        "//engine/certified:least_tolerance",
        "//engine/certified:mixture",
        "//engine/model:best_guess",
        "//engine/paper:adaptive",
        "//engine/paper:elimination",
        "//engine/paper:naive",
    ],
)

cc_test(
    name = "cover_test",
    size = "small",
    srcs = ["cover_test.cc"],
    deps = [
        ":batch_split",
        ":cover",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "generator_test",
    size = "small",
    srcs = ["generator_test.cc"],
    deps = [
        ":generator",
        "//engine/testing:random_market",
        "//engine/testing:refusal",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "learner_test",
    size = "small",
    srcs = ["learner_test.cc"],
    deps = [
        ":algorithm",
        ":cover",
        ":learner",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//engine/testing:refusal",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "market_test",
    size = "small",
    srcs = ["market_test.cc"],
    deps = [
        ":market",
        "//engine/testing:random_market",
        "//engine/testing:refusal",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "quote_test",
    size = "small",
    srcs = ["quote_test.cc"],
    deps = [
        ":quote",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "settings_test",
    size = "small",
    srcs = ["settings_test.cc"],
    deps = [
        ":learner",
        ":setting_table",
        ":settings",
        "//engine/testing:refusal",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "stable_matching_test",
    size = "small",
    srcs = ["stable_matching_test.cc"],
    deps = [
        ":stable_matching",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "state_check_test",
    size = "small",
    srcs = ["state_check_test.cc"],
    deps = [
        ":learner",
        "//engine/testing:random_market",
        "//engine/testing:refusal",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "certificate_test",
    size = "small",
    srcs = ["certificate_test.cc"],
    deps = [
        ":certificate",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "noise_test",
    size = "small",
    srcs = ["noise_test.cc"],
    deps = [
        ":learner",
        ":student_radius",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "algorithm",
    srcs = ["algorithm.cc"],
    hdrs = ["algorithm.h"],
    visibility = USERS,
    deps = [
        ":quote",
        ":status_macros",
        ":strategy",
    ],
)

cc_library(
    name = "setting_table",
    srcs = ["setting_table.cc"],
    hdrs = ["setting_table.h"],
    visibility = USERS,
    deps = [
        ":algorithm",
        ":quote",
        ":settings",
    ],
)

cc_library(
    name = "market_change",
    srcs = ["market_change.cc"],
    hdrs = ["market_change.h"],
    visibility = USERS,
    deps = [":market"],
)

cc_library(
    name = "replay",
    srcs = ["replay.cc"],
    hdrs = ["replay.h"],
    visibility = USERS,
    deps = [":learner"],
)

cc_library(
    name = "assignment",
    srcs = ["assignment.cc"],
    hdrs = ["assignment.h"],
    visibility = ["//engine:__subpackages__"],
    deps = [":market"],
)

cc_library(
    name = "rehearsal",
    srcs = ["rehearsal.cc"],
    hdrs = ["rehearsal.h"],
    visibility = USERS,
    deps = [
        ":learner",
        ":student_radius",
        "//engine/model:simulated_market",
    ],
)

cc_test(
    name = "assignment_test",
    size = "small",
    srcs = ["assignment_test.cc"],
    deps = [
        ":assignment",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "few_rounds_test",
    size = "medium",
    srcs = ["few_rounds_test.cc"],
    deps = [
        ":rehearsal",
        "//engine/model:envy",
        "//engine/testing:brute_force",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "positions",
    hdrs = ["positions.h"],
    visibility = USERS_AND_ORACLES,
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "mix",
    hdrs = ["mix.h"],
    visibility = USERS_AND_ORACLES,
)

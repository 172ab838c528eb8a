load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "answer_sheet",
    srcs = ["answer_sheet.cc"],
    hdrs = ["answer_sheet.h"],
    deps = [
        ":cases",
        ":reward_rule",
        "//engine:status_macros",
        "//proto:trials",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "candidate",
    srcs = ["candidate.cc"],
    hdrs = ["candidate.h"],
    deps = [
        "//engine:quote",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "case_server",
    srcs = ["case_server.cc"],
    hdrs = ["case_server.h"],
    deps = [
        ":examiner",
        ":listener",
        "//engine:quote",
        "//proto:service",
        "//tools/debian:absl",
        "//tools/debian:grpc",
    ],
)

cc_library(
    name = "cases",
    srcs = ["cases.cc"],
    hdrs = ["cases.h"],
    deps = [":reward_rule"],
)

cc_library(
    name = "examiner",
    srcs = ["examiner.cc"],
    hdrs = ["examiner.h"],
    deps = [
        ":answer_sheet",
        ":cases",
        ":reward_rule",
        "//engine:quote",
        "//engine:status_macros",
        "//proto:service",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "listener",
    srcs = ["listener.cc"],
    hdrs = ["listener.h"],
    deps = [
        "//engine:quote",
        "//engine:status_macros",
        "//service:listen_address",
        "//service:port",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "reward_rule",
    srcs = ["reward_rule.cc"],
    hdrs = ["reward_rule.h"],
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "runner",
    srcs = ["runner.cc"],
    hdrs = ["runner.h"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":candidate",
        ":case_server",
        ":cases",
        ":reward_rule",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

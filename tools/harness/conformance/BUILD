load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "candidate",
    srcs = ["candidate.cc"],
    hdrs = ["candidate.h"],
    deps = [
        "//engine:quote",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "cases",
    srcs = ["cases.cc"],
    hdrs = ["cases.h"],
    deps = [":reward_rule"],
)

cc_library(
    name = "reward_rule",
    srcs = ["reward_rule.cc"],
    hdrs = ["reward_rule.h"],
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "runner",
    srcs = [
        "answer_sheet.cc",
        "answer_sheet.h",
        "case_server.cc",
        "case_server.h",
        "examiner.cc",
        "examiner.h",
        "listener.cc",
        "listener.h",
        "runner.cc",
    ],
    hdrs = ["runner.h"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":candidate",
        ":cases",
        ":reward_rule",
        "//engine:quote",
        "//engine:status_macros",
        "//proto:service",
        "//proto:trials",
        "//service:listen_address",
        "//service:port",
        "//tools/debian:absl",
        "//tools/debian:grpc",
    ],
)

load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "gate",
    srcs = ["gate.cc"],
    hdrs = ["gate.h"],
    deps = [
        "//engine:quote",
        "//engine:status_macros",
        "//proto:trials",
        "//service:resources",
        "//tools/debian:crypto",
        "//tools/debian:grpc",
    ],
)

cc_library(
    name = "study_stream",
    hdrs = ["study_stream.h"],
    deps = [
        ":gate",
        "//service:study",
    ],
)

cc_library(
    name = "exchange_stream",
    srcs = ["exchange_stream.cc"],
    hdrs = ["exchange_stream.h"],
    deps = [
        ":study_stream",
        "//proto:service",
        "//service:log",
        "//service:names",
        "//service:registry",
    ],
)

cc_library(
    name = "read_streams",
    srcs = ["read_streams.cc"],
    hdrs = ["read_streams.h"],
    deps = [
        ":study_stream",
        "//proto:service",
        "//service:result",
    ],
)

cc_library(
    name = "upload_stream",
    srcs = ["upload_stream.cc"],
    hdrs = ["upload_stream.h"],
    deps = [
        ":gate",
        "//proto:service",
        "//service:registry",
    ],
)

cc_library(
    name = "pages",
    srcs = ["pages.cc"],
    hdrs = ["pages.h"],
    deps = [
        "//proto:service",
        "//service:names",
        "//service:study",
    ],
)

cc_library(
    name = "study_service",
    srcs = ["study_service.cc"],
    hdrs = ["study_service.h"],
    visibility = ["//service:__pkg__"],
    deps = [
        ":exchange_stream",
        ":gate",
        ":pages",
        ":read_streams",
        ":upload_stream",
    ],
)

cc_library(
    name = "reflection",
    srcs = ["reflection.cc"],
    hdrs = ["reflection.h"],
    visibility = ["//service:__pkg__"],
    deps = [
        ":gate",
        "//proto:service",
        "//tools/debian:grpc_protos",
    ],
)

cc_library(
    name = "call_watcher",
    srcs = ["call_watcher.cc"],
    hdrs = ["call_watcher.h"],
    visibility = ["//service:__pkg__"],
    deps = [":gate"],
)

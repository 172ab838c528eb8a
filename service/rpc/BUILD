load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "gate",
    srcs = ["gate.cc"],
    hdrs = ["gate.h"],
    visibility = [
        "//service:__pkg__",
        "//tools/web:__pkg__",
    ],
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
    name = "study_service",
    srcs = [
        "exchange_stream.cc",
        "exchange_stream.h",
        "pages.cc",
        "pages.h",
        "read_streams.cc",
        "read_streams.h",
        "study_service.cc",
        "study_stream.h",
        "upload_stream.cc",
        "upload_stream.h",
    ],
    hdrs = ["study_service.h"],
    visibility = ["//service:__pkg__"],
    deps = [
        ":gate",
        "//proto:service",
        "//service:log",
        "//service:names",
        "//service:registry",
        "//service:result",
        "//service:study",
    ],
)

cc_library(
    name = "reflection",
    srcs = ["reflection.cc"],
    hdrs = ["reflection.h"],
    visibility = ["//service:__pkg__"],
    deps = [
        ":gate",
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

load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

USERS = [
    "//service:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
]

cc_library(
    name = "convert",
    srcs = ["convert.cc"],
    hdrs = ["convert.h"],
    visibility = USERS,
    deps = [
        "//engine:algorithm",
        "//engine:learner",
        "//engine:quote",
        "//engine:setting_table",
        "//engine:stable_matching",
        "//proto:market",
        "//proto:study",
    ],
)

cc_library(
    name = "batch_answers",
    srcs = [
        "batch_answers.cc",
        "batch_answers_closed.cc",
    ],
    hdrs = ["batch_answers.h"],
    deps = [
        "//engine:learner",
        "//proto:trials",
        "//service/store:record",
    ],
)

cc_library(
    name = "batch_layout",
    srcs = ["batch_layout.cc"],
    hdrs = ["batch_layout.h"],
    deps = [
        ":batch_answers",
        "//engine:cover",
    ],
)

cc_library(
    name = "learner_driver",
    srcs = ["learner_driver.cc"],
    hdrs = ["learner_driver.h"],
    deps = [
        ":batch_answers",
        ":batch_layout",
        ":convert",
        ":work_queue",
    ],
)

cc_library(
    name = "result",
    srcs = ["result.cc"],
    hdrs = ["result.h"],
    visibility = USERS,
    deps = [
        ":convert",
        ":history",
        "//engine:rehearsal",
        "//proto:service",
    ],
)

cc_library(
    name = "names",
    srcs = ["names.cc"],
    hdrs = ["names.h"],
    visibility = ["//service:__subpackages__"],
    deps = [
        "//engine:market",
        "//proto:trials",
    ],
)

cc_library(
    name = "thread_pool",
    srcs = ["thread_pool.cc"],
    hdrs = ["thread_pool.h"],
)

cc_library(
    name = "strand",
    srcs = ["strand.cc"],
    hdrs = ["strand.h"],
    deps = [
        ":thread_pool",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "quota",
    hdrs = ["quota.h"],
    visibility = USERS,
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "log",
    srcs = ["log.cc"],
    hdrs = ["log.h"],
    visibility = USERS,
    deps = [
        "//engine:quote",
        "//tools/debian:spdlog",
    ],
)

cc_library(
    name = "library_log",
    srcs = ["library_log.cc"],
    hdrs = ["library_log.h"],
    visibility = USERS,
    deps = [
        ":log",
        "//tools/debian:grpc",
    ],
)

cc_library(
    name = "resources",
    hdrs = ["resources.h"],
    visibility = ["//service:__subpackages__"],
    deps = [
        ":quota",
        ":server_options",
        ":thread_pool",
        "//service/store",
    ],
)

cc_library(
    name = "study",
    srcs = [
        "study.cc",
        "study_create.cc",
        "study_events.cc",
        "study_history.cc",
        "study_tell.cc",
    ],
    hdrs = ["study.h"],
    visibility = ["//service:__subpackages__"],
    deps = [
        ":convert",
        ":history",
        ":learner_driver",
        ":log",
        ":participation",
        ":record_replay",
        ":resources",
        ":strand",
        "//engine:market_change",
        "//engine:rehearsal",
        "//engine:setting_table",
        "//proto:service",
    ],
)

cc_library(
    name = "registry",
    srcs = ["registry.cc"],
    hdrs = ["registry.h"],
    visibility = ["//service:__subpackages__"],
    deps = [
        ":convert",
        ":study",
    ],
)

cc_library(
    name = "metrics",
    srcs = ["metrics.cc"],
    hdrs = ["metrics.h"],
    deps = [
        ":port",
        ":registry",
        "//tools/debian:prometheus",
    ],
)

cc_library(
    name = "listen_address",
    srcs = ["listen_address.cc"],
    hdrs = ["listen_address.h"],
    visibility = USERS,
    deps = [
        "//engine:quote",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "port",
    srcs = ["port.cc"],
    hdrs = ["port.h"],
    visibility = USERS,
    deps = [
        ":listen_address",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "acceptor",
    srcs = ["acceptor.cc"],
    hdrs = ["acceptor.h"],
    deps = [
        ":log",
        ":port",
        "//tools/debian:grpc",
    ],
)

cc_library(
    name = "credentials",
    srcs = ["credentials.cc"],
    hdrs = ["credentials.h"],
    deps = [
        "//engine:status_macros",
        "//tools/debian:grpc",
        "//tools/debian:ssl",
    ],
)

cc_library(
    name = "server_options",
    hdrs = ["server_options.h"],
    visibility = USERS,
    deps = [":listen_address"],
)

cc_library(
    name = "endpoint",
    srcs = ["endpoint.cc"],
    hdrs = ["endpoint.h"],
    visibility = USERS,
    deps = [
        ":acceptor",
        ":credentials",
        ":log",
        ":server_options",
        "//service/rpc:call_watcher",
        "//service/rpc:gate",
        "//service/rpc:reflection",
    ],
)

cc_library(
    name = "server",
    srcs = ["server.cc"],
    hdrs = ["server.h"],
    visibility = USERS,
    deps = [
        ":endpoint",
        ":log",
        ":metrics",
        ":registry",
        ":server_options",
        "//service/rpc:study_service",
    ],
)

cc_library(
    name = "test_learner",
    testonly = True,
    hdrs = ["test_learner.h"],
    visibility = ["//service/store:__pkg__"],
    deps = [
        ":convert",
        "//engine:learner",
    ],
)

cc_test(
    name = "batch_answers_test",
    size = "small",
    srcs = ["batch_answers_test.cc"],
    deps = [
        ":batch_answers",
        ":test_learner",
        "//tests/support:messages",
        "//tests/support:trials",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "listen_address_test",
    size = "small",
    srcs = ["listen_address_test.cc"],
    deps = [
        ":listen_address",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "batch_layout_test",
    size = "small",
    srcs = ["batch_layout_test.cc"],
    deps = [
        ":batch_layout",
        ":test_learner",
        "//tests/support:trials",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "strand_test",
    size = "small",
    srcs = ["strand_test.cc"],
    deps = [
        ":strand",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "history",
    srcs = ["history.cc"],
    hdrs = ["history.h"],
    visibility = USERS,
    deps = [
        "//engine:learner_state",
        "//engine:market",
        "//engine:mix",
        "//engine:settings",
        "//proto:trials",
    ],
)

cc_library(
    name = "work_queue",
    srcs = ["work_queue.cc"],
    hdrs = ["work_queue.h"],
    deps = [":batch_layout"],
)

cc_library(
    name = "record_replay",
    srcs = ["record_replay.cc"],
    hdrs = ["record_replay.h"],
    visibility = ["//tests:__pkg__"],
    deps = [
        ":batch_answers",
        ":convert",
        ":history",
        "//engine:replay",
        "//service/store",
    ],
)

cc_library(
    name = "participation",
    srcs = ["participation.cc"],
    hdrs = ["participation.h"],
    deps = [
        ":batch_answers",
        "//service/store:record",
        "//tools/debian:crypto",
    ],
)

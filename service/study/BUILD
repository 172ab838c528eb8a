# A study as the server holds it, and the registry of all studies.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "study",
    visibility = [
        "//service:__pkg__",
        "//service/programme:__pkg__",
        "//service/rpc:__pkg__",
        "//tests:__subpackages__",
        "//tools/harness/environment:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//proto:market",
        "//proto:service",
        "//proto:trials",
        "//service/api",
        "//service/runtime",
        "//service/store",
        "//service/store:record",
        "//tools/debian:crypto",
    ],
)

cc_test(
    name = "batch_answers_test",
    size = "small",
    srcs = ["batch_answers_test.cc"],
    deps = [
        ":study",
        "//engine/base",
        "//service/api:test_learner",
        "//tests/support:messages",
        "//tests/support:trials",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "batch_layout_test",
    size = "small",
    srcs = ["batch_layout_test.cc"],
    deps = [
        ":study",
        "//service/api:test_learner",
        "//tests/support:trials",
        "//tools/debian:gtest",
    ],
)

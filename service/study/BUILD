# A study as the server holds it, and the registry of all studies.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "study",
    visibility = [
        "//service:__pkg__",
        "//service/programme:__pkg__",
        "//service/rpc:__pkg__",
        "//tests:__subpackages__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//proto:market",
        "//proto:service",
        "//proto:study",
        "//proto:trials",
        "//service/api",
        "//service/runtime",
        "//service/store",
        "//service/store:record",
        "//tools/debian:crypto",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":study",
        "//engine/base",
        "//service/api:test_learner",
        "//tests/support:fixtures",
    ],
)

# What any server needs: threads, ports, quotas and the log. It knows nothing of studies.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "runtime",
    visibility = [
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/harness:__subpackages__",
        "//tools/main:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/base",
        "//tools/debian:grpc",
        "//tools/debian:spdlog",
        "//tools/debian:ssl",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [":runtime"],
)

# Sources of rewards, and the client that serves them. The service never sees either.

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder", "cc_unity_library")

cc_folder(
    name = "oracles",
    exclude = [
        "coin_counter.cc",
        "coin_counter.h",
        "tape.h",
        "connection.cc",
        "connection.h",
        "connection_options.h",
        "oracle_client.cc",
        "oracle_client.h",
    ],
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        ":coin_counter",
        "//engine/base",
    ],
)

cc_unity_library(
    name = "client",
    srcs = [
        "connection.cc",
        "oracle_client.cc",
    ],
    hdrs = [
        "connection.h",
        "connection_options.h",
        "oracle_client.h",
    ],
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        ":oracles",
        "//proto:server_level",
        "//proto:service",
    ],
)

# Compiled apart, since Highway includes the file once for each instruction set.
cc_library(
    name = "coin_counter",
    srcs = ["coin_counter.cc"],
    hdrs = [
        "coin_counter.h",
        "tape.h",
    ],
    deps = [
        "//engine/base",
        "//tools/debian:highway",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [":oracles"],
)

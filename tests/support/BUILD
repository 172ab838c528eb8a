# Helpers for tests.

load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools/bazel:unity.bzl", "cc_folder", "cc_unity_library")

package(default_visibility = [
    "//service:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

FIXTURE_SOURCES = [
    "temp_folder.cc",
    "trials.cc",
]

FIXTURE_HEADERS = [
    "messages.h",
    "temp_folder.h",
    "trials.h",
]

# For unit tests, which should not wait for the whole program to build.
cc_unity_library(
    name = "fixtures",
    testonly = True,
    srcs = FIXTURE_SOURCES,
    hdrs = FIXTURE_HEADERS,
    copts = ["-O1"],
    deps = [
        "//proto:market",
        "//proto:trials",
        "//tools/debian:gtest",
    ],
)

# For tests that run the program or call a server.
cc_folder(
    name = "support",
    testonly = True,
    copts = ["-O1"],
    data = [
        "//docs:example",
        "//tools/cli:stablemate",
    ],
    exclude = FIXTURE_SOURCES + FIXTURE_HEADERS + ["faulty_oracle.cc"],
    deps = [
        ":fixtures",
        "//engine/base",
        "//engine/testing",
        "//oracles:client",
        "//service/api",
        "//tools/debian:json",
        "//tools/debian:sqlite",
    ],
)

cc_binary(
    name = "faulty_oracle",
    testonly = True,
    srcs = ["faulty_oracle.cc"],
    copts = ["-O1"],
    deps = ["//oracles:client"],
)

load("@rules_cc//cc:defs.bzl", "cc_binary")

cc_binary(
    name = "many_studies",
    testonly = True,
    srcs = ["many_studies.cc"],
    # So that running the tests does not build it.
    tags = ["manual"],
    deps = [
        "//oracles",
        "//tests/support",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_binary(
    name = "grid_speed",
    srcs = ["grid_speed.cc"],
    tags = ["manual"],
    deps = [
        "//oracles",
        "//tools/debian:absl",
        "//tools/harness/experiment",
    ],
)

cc_binary(
    name = "stream_rate",
    testonly = True,
    srcs = ["stream_rate.cc"],
    tags = ["manual"],
    deps = [
        "//engine/market",
        "//oracles:client",
        "//service/api",
        "//tests/support",
        "//tools/harness/simulation",
    ],
)

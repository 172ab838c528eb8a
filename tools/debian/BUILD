# One label for each system library. Their headers are on the default include path.

load("@rules_cc//cc:defs.bzl", "cc_library")

package(default_visibility = ["//:__subpackages__"])

cc_library(
    name = "absl",
    linkopts = ["-labsl_" + part for part in [
        "city",
        "cord",
        "hash",
        "int128",
        "low_level_hash",
        "raw_hash_set",
        "raw_logging_internal",
        "status",
        "statusor",
        "str_format_internal",
        "strings",
        "synchronization",
        "throw_delegate",
        "time",
        "time_zone",
        "bad_optional_access",
    ]],
)

cc_library(
    name = "protobuf",
    linkopts = ["-lprotobuf"],
)

cc_library(
    name = "grpc",
    linkopts = [
        "-lgrpc++",
        "-lgrpc",
        "-lgpr",
    ],
    deps = [
        ":absl",
        ":protobuf",
    ],
)

cc_library(
    name = "gtest",
    testonly = True,
    linkopts = [
        "-lgmock_main",
        "-lgmock",
        "-lgtest",
        "-pthread",
    ],
)

cc_library(
    name = "csv",
    linkopts = ["-lcsv"],
)

cc_library(
    name = "uchardet",
    linkopts = ["-luchardet"],
)

cc_library(
    name = "utf8proc",
    linkopts = ["-lutf8proc"],
)

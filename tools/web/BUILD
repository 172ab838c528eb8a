load("@rules_cc//cc:defs.bzl", "cc_library")

PAGE = glob(["page/src/*"]) + [
    "//docs:programme",
    "//proto:descriptors",
]

genrule(
    name = "embedded",
    srcs = PAGE,
    outs = ["assets.cc"],
    cmd = "$(location embed.sh) $(SRCS) /usr/share/javascript/chart.js/chart.min.js >$@",
    tools = ["embed.sh"],
)

cc_library(
    name = "assets",
    srcs = ["assets.cc"],
    hdrs = ["assets.h"],
)

cc_library(
    name = "http",
    srcs = ["http.cc"],
    hdrs = ["http.h"],
    deps = [
        "//engine:quote",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "http_server",
    srcs = ["http_server.cc"],
    hdrs = ["http_server.h"],
    deps = [
        ":http",
        "//service:port",
        "//service:quota",
        "//tools/debian:microhttpd",
    ],
)

cc_library(
    name = "guards",
    srcs = ["guards.cc"],
    hdrs = ["guards.h"],
    deps = [
        ":http",
        "//tools/debian:crypto",
    ],
)

cc_library(
    name = "routes",
    srcs = ["routes.cc"],
    hdrs = ["routes.h"],
    deps = [
        "//tools/debian:protobuf",
    ],
)

cc_library(
    name = "gateway",
    srcs = ["gateway.cc"],
    hdrs = ["gateway.h"],
    deps = [
        ":http",
        ":routes",
        "//engine:status_macros",
        "//tools/debian:grpc",
    ],
)

cc_library(
    name = "openapi",
    srcs = ["openapi.cc"],
    hdrs = ["openapi.h"],
    deps = [
        ":assets",
        ":routes",
        "//tools/cli:version",
        "//tools/debian:json",
    ],
)

cc_library(
    name = "web_server",
    srcs = ["web_server.cc"],
    hdrs = ["web_server.h"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":assets",
        ":gateway",
        ":guards",
        ":http_server",
        ":openapi",
        "//service:endpoint",
        "//service:server",
    ],
)

cc_library(
    name = "overviews",
    srcs = [
        "overview.cc",
        "overviews.cc",
    ],
    hdrs = [
        "overview.h",
        "overviews.h",
    ],
    deps = [
        "//service:result",
        "//service/programme",
        "//tools/cli:result_words",
        "//tools/cli:text_table",
        "//tools/cli:wording",
    ],
)

cc_library(
    name = "file_calls",
    srcs = ["file_calls.cc"],
    hdrs = ["file_calls.h"],
    deps = [
        "//service:result",
        "//service/programme",
        "//tools/cli:changed_market",
        "//tools/cli:history_file",
        "//tools/cli:matching_file",
        "//tools/cli:reward_export",
        "//tools/cli:sheet_telling",
        "//tools/cli:wording",
    ],
)

cc_library(
    name = "programme_services",
    srcs = ["programme_services.cc"],
    hdrs = ["programme_services.h"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":file_calls",
        ":guards",
        ":overviews",
        "//service:server",
        "//service/programme",
        "//service/rpc:gate",
    ],
)

# The web server, its JSON API and its page.

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:unity.bzl", "cc_folder")

genrule(
    name = "embedded",
    srcs = glob(["page/src/*"]) + [
        "//docs:programme",
        "//proto:descriptors",
    ],
    outs = ["assets.cc"],
    cmd = "$(location embed.sh) $(SRCS) /usr/share/javascript/chart.js/chart.min.js >$@",
    tools = ["embed.sh"],
)

cc_library(
    name = "assets",
    srcs = ["assets.cc"],
    hdrs = ["assets.h"],
)

cc_folder(
    name = "web",
    copts = ["-O1"],
    exclude = ["assets.h"],
    units = 2,
    visibility = ["//tools/main:__pkg__"],
    deps = [
        ":assets",
        "//engine/algorithm",
        "//engine/base",
        "//proto:programme",
        "//service",
        "//service/api",
        "//service/programme",
        "//service/rpc",
        "//service/runtime",
        "//service/study",
        "//tools:version",
        "//tools/client",
        "//tools/debian:crypto",
        "//tools/debian:json",
        "//tools/debian:microhttpd",
        "//tools/files/layouts",
        "//tools/files/sheets",
        "//tools/files/tables",
        "//tools/report",
    ],
)

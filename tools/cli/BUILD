load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")

package(default_visibility = ["//tools/web:__pkg__"])

cc_binary(
    name = "stablemate",
    srcs = ["main.cc"],
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [":commands"],
)

cc_library(
    name = "command",
    srcs = ["command.cc"],
    hdrs = ["command.h"],
    deps = [
        ":version",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:cli11",
    ],
)

cc_library(
    name = "commands",
    srcs = [
        "assess_command.cc",
        "backup_commands.cc",
        "change_commands.cc",
        "check_command.cc",
        "conformance_command.cc",
        "environment_command.cc",
        "experiment_command.cc",
        "feedback_commands.cc",
        "generate_command.cc",
        "health_command.cc",
        "learn_command.cc",
        "oracle_command.cc",
        "serve_command.cc",
        "solve_command.cc",
        "study_commands.cc",
    ],
    hdrs = ["commands.h"],
    deps = [
        ":changed_market",
        ":command",
        ":connection_flags",
        ":data_dir",
        ":feedback_sheet",
        ":history_file",
        ":input_flags",
        ":lease_flags",
        ":matching_file",
        ":oracle_child",
        ":private_server",
        ":problem_flags",
        ":progress_line",
        ":result_flags",
        ":result_json",
        ":result_text",
        ":reward_export",
        ":server_flags",
        ":sheet_telling",
        ":signals",
        ":study_client",
        ":study_target",
        ":sweep_servers",
        ":sweep_summary",
        ":text_table",
        ":wording",
        "//engine:generator",
        "//engine:learner",
        "//engine:quote",
        "//engine:rehearsal",
        "//engine:stable_matching",
        "//engine:status_macros",
        "//oracles:connection",
        "//oracles:oracle_client",
        "//service:convert",
        "//service:history",
        "//service:log",
        "//service:result",
        "//service:server",
        "//service/store:backup",
        "//tools/cli/inputs:market_writer",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:writers",
        "//tools/debian:absl",
        "//tools/debian:grpc",
        "//tools/debian:grpc_protos",
        "//tools/debian:json",
        "//tools/harness/conformance:runner",
        "//tools/harness/environment:server",
        "//tools/harness/simulation:in_process",
        "//tools/web:programme_services",
        "//tools/web:web_server",
    ],
)

cc_library(
    name = "pem",
    srcs = ["pem.cc"],
    hdrs = ["pem.h"],
    deps = [
        "//engine:status_macros",
        "//tools/debian:crypto",
    ],
)

cc_library(
    name = "connection_flags",
    srcs = ["connection_flags.cc"],
    hdrs = ["connection_flags.h"],
    deps = [
        ":command",
        ":pem",
        "//engine:quote",
        "//oracles:connection_options",
        "//service:listen_address",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "feedback_sheet",
    srcs = ["feedback_sheet.cc"],
    hdrs = ["feedback_sheet.h"],
    deps = [
        ":row_key",
        ":trial_cells",
        "//engine:quote",
        "//engine:status_macros",
        "//proto:trials",
        "//service:convert",
        "//tools/cli/inputs:description",
        "//tools/cli/inputs:reading_flags",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/cli/tables:writers",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "input_flags",
    srcs = ["input_flags.cc"],
    hdrs = ["input_flags.h"],
    deps = [
        ":command",
        "//engine:algorithm",
        "//engine:quote",
        "//engine:setting_table",
        "//oracles:table_oracle",
        "//proto:trials",
        "//tools/cli/inputs",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "oracle_child",
    srcs = ["oracle_child.cc"],
    hdrs = ["oracle_child.h"],
    deps = [
        "//engine:status_macros",
        "//oracles:connection_options",
        "//oracles:table_oracle",
    ],
)

cc_library(
    name = "private_server",
    srcs = ["private_server.cc"],
    hdrs = ["private_server.h"],
    deps = [
        "//engine:status_macros",
        "//service:log",
        "//service:server",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "progress_line",
    srcs = ["progress_line.cc"],
    hdrs = ["progress_line.h"],
)

cc_library(
    name = "result_flags",
    srcs = ["result_flags.cc"],
    hdrs = ["result_flags.h"],
    deps = [
        ":command",
        ":matching_file",
        ":result_json",
        ":result_text",
        ":wording",
        "//engine:status_macros",
        "//proto:service",
    ],
)

cc_library(
    name = "result_json",
    srcs = ["result_json.cc"],
    hdrs = ["result_json.h"],
    deps = [
        ":wording",
        "//engine:quote",
        "//proto:service",
        "//tools/debian:json",
        "//tools/debian:protobuf",
    ],
)

cc_library(
    name = "result_text",
    srcs = ["result_text.cc"],
    hdrs = ["result_text.h"],
    deps = [
        ":result_words",
        ":text_table",
        ":wording",
        "//engine:algorithm",
        "//proto:service",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "data_dir",
    srcs = ["data_dir.cc"],
    hdrs = ["data_dir.h"],
    deps = [":command"],
)

cc_library(
    name = "signals",
    srcs = ["signals.cc"],
    hdrs = ["signals.h"],
)

cc_library(
    name = "study_client",
    srcs = ["study_client.cc"],
    hdrs = ["study_client.h"],
    deps = [
        "//engine:market",
        "//engine:settings",
        "//engine:status_macros",
        "//oracles:connection",
        "//oracles:connection_options",
        "//proto:service",
        "//service:convert",
        "//service:history",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "study_target",
    hdrs = ["study_target.h"],
    deps = [
        ":command",
        ":connection_flags",
        ":study_client",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "text_table",
    srcs = ["text_table.cc"],
    hdrs = ["text_table.h"],
    deps = [
        "//engine:quote",
        "//tools/debian:absl",
        "//tools/debian:utf8proc",
    ],
)

cc_library(
    name = "version",
    hdrs = ["version.h"],
)

cc_library(
    name = "wording",
    srcs = ["wording.cc"],
    hdrs = ["wording.h"],
    deps = [
        ":command",
        ":text_table",
        "//engine:algorithm",
        "//engine:rehearsal",
        "//proto:service",
        "//proto:study",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "sweep_summary",
    srcs = ["sweep_summary.cc"],
    hdrs = ["sweep_summary.h"],
    deps = [
        ":text_table",
        "//tools/debian:absl",
        "//tools/harness/experiment:results_file",
    ],
)

cc_library(
    name = "sweep_servers",
    srcs = ["sweep_servers.cc"],
    hdrs = ["sweep_servers.h"],
    deps = [
        ":study_client",
        "//oracles:oracle_client",
        "//oracles:tape",
        "//service:convert",
        "//tools/debian:absl",
        "//tools/harness/experiment:sweep",
    ],
)

cc_library(
    name = "lease_flags",
    hdrs = ["lease_flags.h"],
    deps = [
        ":command",
        "//proto:trials",
    ],
)

cc_library(
    name = "trial_cells",
    srcs = ["trial_cells.cc"],
    hdrs = ["trial_cells.h"],
    deps = [
        "//engine:quote",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "history_file",
    srcs = ["history_file.cc"],
    hdrs = ["history_file.h"],
    deps = [
        ":command",
        ":input_flags",
        ":trial_cells",
        "//engine:market",
        "//engine:quote",
        "//engine:settings",
        "//proto:trials",
        "//service:history",
        "//tools/cli/inputs:description",
        "//tools/cli/inputs:reading_flags",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "matching_file",
    srcs = ["matching_file.cc"],
    hdrs = ["matching_file.h"],
    deps = [
        ":command",
        ":feedback_sheet",
        ":wording",
        "//engine:status_macros",
        "//proto:service",
        "//tools/cli/tables:writers",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "row_key",
    srcs = ["row_key.cc"],
    hdrs = ["row_key.h"],
    deps = [
        "//engine:mix",
        "//proto:study",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "problem_flags",
    srcs = ["problem_flags.cc"],
    hdrs = ["problem_flags.h"],
    deps = [
        ":command",
        ":input_flags",
        "//tools/cli/inputs",
        "//tools/harness/environment:play",
    ],
)

cc_library(
    name = "server_flags",
    srcs = ["server_flags.cc"],
    hdrs = ["server_flags.h"],
    deps = [
        ":command",
        ":connection_flags",
        ":signals",
        "//engine:quote",
        "//service:library_log",
        "//service:log",
        "//service:server_options",
    ],
)

cc_library(
    name = "changed_market",
    srcs = ["changed_market.cc"],
    hdrs = ["changed_market.h"],
    deps = [
        ":input_flags",
        "//service:convert",
    ],
)

cc_library(
    name = "reward_export",
    srcs = ["reward_export.cc"],
    hdrs = ["reward_export.h"],
    deps = [
        ":study_client",
        "//tools/cli/tables:writers",
    ],
)

cc_library(
    name = "sheet_telling",
    srcs = ["sheet_telling.cc"],
    hdrs = ["sheet_telling.h"],
    deps = [
        ":feedback_sheet",
        ":study_client",
        ":text_table",
    ],
)

cc_library(
    name = "result_words",
    srcs = ["result_words.cc"],
    hdrs = ["result_words.h"],
    deps = [
        "//proto:service",
    ],
)

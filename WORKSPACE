workspace(name = "stablemate")

load("//tools/debian:repositories.bzl", "debian_repositories")

debian_repositories()

"""Points Bazel's rule sets at Debian's copies, so that a build downloads nothing."""

def _rules_cc_impl(ctx):
    copy = ctx.execute(["cp", "-RL", "/usr/share/bazel/rules/cc/.", "."])
    if copy.return_code:
        fail("cannot copy rules_cc; is bazel-rules-cc installed? " + copy.stderr)

    # Debian's rules_cc is newer than its Bazel, which lacks use_cpp_toolchain.
    for path in ["cc/private/rules_impl/compiler_flag.bzl", "cc/private/rules_impl/cc_flags_supplier.bzl"]:
        text = ctx.read(path).replace(', "use_cpp_toolchain"', "")
        ctx.file(path, text.replace("use_cpp_toolchain()", '["@bazel_tools//tools/cpp:toolchain_type"]'))

_rules_cc = repository_rule(implementation = _rules_cc_impl)

# buildifier: disable=unnamed-macro
def debian_repositories():
    _rules_cc(name = "rules_cc")
    native.local_repository(name = "rules_java", path = "/usr/share/bazel/rules/java")
    native.local_repository(name = "rules_proto", path = "/usr/share/bazel/rules/proto")
    native.local_repository(name = "bazel_skylib", path = "/usr/share/bazel/tools/skylib")

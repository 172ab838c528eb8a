#!/bin/bash
# Usage: embed.sh FILE...
# Prints the source of assets.h's function, for these files.
set -euo pipefail

cat <<'END'
#include "tools/web/assets.h"
using namespace std::string_view_literals;
const std::map<std::string_view, std::string_view>& stablemate::Assets() {
  static const auto* assets = new std::map<std::string_view, std::string_view>{
END
for file in "$@"; do
  echo "{\"${file##*/}\","
  od -An -v -tx1 -w64 "$file" | sed 's/ /\\x/g; s/.*/"&"/'
  echo '""sv},'
done
echo '}; return *assets; }'

# What the scripts beside this one share. Each prints "ok - NAME" or "not ok - NAME" for each of its checks.
repo=$(cd "$(dirname "$0")/.." && pwd -P)
work=$(cd "$(mktemp -d)" && pwd -P)
failures=0
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1 MSBUILDTERMINALLOGGER=off

# Runs a function, which fails at its first failing command. Only then is its output shown.
check() {
  (set -eEo pipefail; trap 'echo "failed at line $LINENO: $BASH_COMMAND"' ERR; cd "$work"; "$2") >"$work/check.log" 2>&1
  local status=$?
  if [ $status -eq 0 ]; then echo "ok - $1"; return; fi
  echo "not ok - $1"
  tail -n 40 "$work/check.log" | sed 's/^/# /'
  failures=$((failures + 1))
}

# The negation of a command, which set -e would ignore if it were written with "!".
not() { if "$@"; then return 1; fi; }

eventually() {
  for _ in $(seq 240); do "$@" && return; sleep 0.5; done
  return 1
}

# Shared by soak, fences and fuzz. Sets root, work (a temporary directory) and java.
# shellcheck shell=bash
set -euo pipefail

root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "$(basename "$0"): $1" >&2
  exit 2
}

# Compiles what the checker needs, with these extra arguments to Maven, and sets classpath. That holds copies of the
# project's classes, so that another build cannot change them during a run.
# shellcheck disable=SC2120 # the arguments are optional
build() {
  command -v mvn >/dev/null || fail "cannot find mvn; install Maven 3.8 or later"
  if ! (cd "$root" && mvn -B -q -pl tests/cluster -am "$@" compile dependency:build-classpath -DincludeScope=runtime \
    -Dmdep.outputFile=target/checker.path) </dev/null >"$work/build.log" 2>&1; then
    cat "$work/build.log" >&2
    fail "the build failed"
  fi
  local paths path copies=0
  IFS=: read -r -a paths <<<"$root/tests/cluster/target/classes:$(cat "$root/tests/cluster/target/checker.path")"
  classpath=
  for path in "${paths[@]}"; do
    if [ -d "$path" ]; then
      cp -R "$path" "$work/classes$((++copies))"
      path=$work/classes$copies
    fi
    classpath=${classpath:+$classpath:}$path
  done
}

# Runs the checker on this class path: CLASSPATH STORE OPERATIONS ROUNDS SECONDS SEED. A full collection must compact
# the whole heap for its size to mean anything.
check() {
  # shellcheck disable=SC2086 # JAVA_OPTS holds several words
  "$java" -Xmx1g -XX:+UseSerialGC -XX:MarkSweepAlwaysCompactCount=1 -XX:TieredStopAtLevel=1 \
    --enable-native-access=ALL-UNNAMED ${JAVA_OPTS:-} -cp "$1" dev.larder.cluster.Soak "${@:2}" </dev/null
}

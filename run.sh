#!/usr/bin/env bash
# Installs what is missing, builds what is stale, and runs `nfclassb` with the same arguments.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=.ci/prerequisites.sh
source "$root/.ci/prerequisites.sh"
require gcc-arm-none-eabi libunicorn2

tool=$root/artifacts/bin/NfClassB.Cli/release/NfClassB.Cli.dll
built=$root/artifacts/run.stamp

build_if_stale() {
    # Two runs at once must not build into the same folder.
    if command -v flock >/dev/null; then flock 9; fi
    if [ -f "$tool" ] && [ -f "$built" ] &&
        [ -z "$(find "$root"/{src,native,boards,Directory.Build.props} -newer "$built" -print -quit)" ]; then
        return
    fi

    echo "Building nfclassb..."
    touch "$built.new"
    dotnet build "$root/src/Tools/NfClassB.Cli" -c Release -v quiet --disable-build-servers </dev/null || give_up "the build failed."
    mv "$built.new" "$built"
}

mkdir -p "$root/artifacts"
build_if_stale 9>"$built.lock" >&2
exec dotnet "$tool" "$@"

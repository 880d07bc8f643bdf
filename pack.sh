#!/usr/bin/env bash
# Makes the tool, testing, template and device packages: pack.sh [FOLDER]. The default is artifacts/packages.
# The device package needs nanoFramework's metadata processor. Without it, only the others are made.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=.ci/prerequisites.sh
source "$root/.ci/prerequisites.sh"
[[ $# -le 1 && ${1:-} != -* ]] || give_up "usage: pack.sh [FOLDER]"
out=${1:-$root/artifacts/packages}
task=nanoFramework.Tools.MetadataProcessor.MsBuildTask.dll

# Prints the task's folder: the one in nanoFramework's own variable, or else Visual Studio's, as Git Bash sees it.
find_metadata_processor() {
    local folder
    if [ -n "${NF_MDP_MSBUILDTASK_PATH:-}" ]; then
        [ -f "$NF_MDP_MSBUILDTASK_PATH/$task" ] || give_up "NF_MDP_MSBUILDTASK_PATH is $NF_MDP_MSBUILDTASK_PATH, which has no $task."
        (cd "$NF_MDP_MSBUILDTASK_PATH" && pwd)
        return
    fi

    for folder in /c/Program\ Files*/Microsoft\ Visual\ Studio/*/*/MSBuild/nanoFramework/v1.0; do
        if [ -f "$folder/$task" ]; then
            echo "$folder"
            return
        fi
    done
}

pack() { dotnet pack "$root/$1" -c Release -v quiet --disable-build-servers -o "$out" </dev/null >&2; }

processor=$(find_metadata_processor)
require gcc-arm-none-eabi
mkdir -p "$out"
out=$(cd "$out" && pwd)
pack src/Packaging/Packages.slnf
pack src/Packaging/TemplatePackage.csproj
echo "Made the tool package in $out. Install it with: dotnet tool install --global nfclassb --source $(printf %q "$out")"
echo "Made NfClassB.Templates. Install it with: dotnet new install $(printf %q "$out")/NfClassB.Templates.*.nupkg"
echo "Made NfClassB.Testing. To use it without the template: dotnet nuget add source $(printf %q "$out") --name nfclassb"

if [ -z "$processor" ]; then
    echo "nfclassb: no device package was made, because nanoFramework's metadata processor was not found." \
        "Set NF_MDP_MSBUILDTASK_PATH to the folder that holds $task." >&2
    exit 0
fi

NF_MDP_MSBUILDTASK_PATH=$processor pack src/Packaging/DevicePackage.csproj
echo "Made the device package, NfClassB.Device, in $out."

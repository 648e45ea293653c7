# Sourced by the script tests, which take the checkout and the build folder and work in a scratch folder.
set -euo pipefail
source_folder=$1
build_folder=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

skip() {
    echo "SKIPPED: $*"
    exit 77
}

# Says that one check is skipped, and goes on. In CI that is a failure.
lacks_data() {
    [[ -z ${MERITSWEEP_REQUIRE_DATA:-} ]] || fail "$*, and MERITSWEEP_REQUIRE_DATA is set"
    echo "SKIPPED: $*"
}

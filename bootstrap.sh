#!/usr/bin/env bash
# Installs what is missing, builds build/meritsweep, and then runs the thesis job, the tests or the benchmarks.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
    cat <<'TEXT'
usage: ./bootstrap.sh COMMAND
  build         build build/meritsweep
  run [JOB...]  build, then run jobs/thesis.yaml (or JOB, with any options) on all cores
  test          build, then run the tests
  lint          check the format, and run clang-tidy and mypy
  sanitize      run the tests under the address and undefined-behaviour sanitizers
  fuzz [NAME]   run each fuzz target (or tests/fuzz/NAME.cpp) for FUZZ_SECONDS, by default 600
  bench [NAME]  run the benchmarks (or tests/bench/NAME.py)
CMAKE_ARGS holds further options for CMake, and JOBS the number of compilers to run at once.
TEXT
    exit "$1"
}

build_packages=(g++ cmake ninja-build pkg-config libopenmpi-dev openmpi-bin libboost-dev libboost-mpi-dev
    libboost-serialization-dev libyaml-cpp-dev libcli11-dev libfmt-dev libsqlite3-dev libeigen3-dev libhwy-dev
    nlohmann-json3-dev libxxhash-dev coinor-libcbc-dev coinor-libclp-dev libbz2-dev zlib1g-dev
    libhowardhinnant-date-dev libuchardet-dev libzip-dev libexpat1-dev tzdata gnuplot-nox fonts-dejavu-core)
test_packages=(catch2 sqlite3 git file dpkg-dev iproute2 python3-jsonschema python3-yaml python3-pandas)
slurm_packages=(slurm-wlm munge)
lint_packages=(clang-format clang-tidy mypy python3-numpy)
fuzz_packages=(catch2 clang libclang-rt-dev)
bench_packages=(catch2 iproute2 python3-numpy python3-scipy python3-mpi4py)

cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
tools=${MERITSWEEP_TOOLS:-$PWD/../shared/tools}
if [[ -z ${MERITSWEEP_DATA:-} && -d ../shared/data ]]; then export MERITSWEEP_DATA=$PWD/../shared/data; fi

install() {
    local package missing=() as_root=()
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "There is no apt here, so the build uses what is installed. docs/cluster.md lists what it needs."
        return
    fi
    for package in "$@"; do
        [[ $package == gnuplot-nox ]] && command -v gnuplot >/dev/null && continue
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        as_root=(sudo)
        # On a cluster, a failed sudo is reported to the administrators: try only as a member of its groups.
        if ! command -v sudo >/dev/null || ! id -nG | grep -qwE 'sudo|admin|wheel' || ! sudo -v; then
            echo "Without root these packages cannot be installed, so the build uses what is there: ${missing[*]}"
            return
        fi
    fi
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
        echo "Installing failed, so the build uses what is there."
}

# configure FOLDER [CMAKE OPTION]...
configure() {
    local folder=$1 generator=() extra=()
    shift
    command -v cmake >/dev/null || { echo "Missing: cmake. See docs/cluster.md." >&2 && exit 1; }
    if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
    read -ra extra <<<"${CMAKE_ARGS:-}"
    cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@" "${extra[@]}" >/dev/null
}

# compile FOLDER [TARGET]...  A compiler can take 2 GB, so memory limits how many run at once.
compile() {
    local folder=$1 jobs
    shift
    jobs=$(awk -v cores="$cores" '/MemTotal/ { n = int($2 / 2000000); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
    cmake --build "$folder" -j "${JOBS:-$jobs}" ${1:+--target} "$@"
}

build_program() {
    install "${build_packages[@]}"
    if [[ -f build/CMakeCache.txt ]]; then configure build; else configure build -DMERITSWEEP_TESTS=OFF; fi
    compile build installable
}

# mpirun listens on every interface, so tests get a network of their own where that is possible.
isolated() {
    if ((EUID == 0)) && [[ -x $tools/loopback-only ]] && "$tools/loopback-only" true 2>/dev/null; then
        "$tools/loopback-only" "$@"
    else
        "$@"
    fi
}

# run_tests FOLDER [CTEST OPTION]...
run_tests() {
    local folder=$1 status=0
    shift
    isolated ctest --test-dir "$folder" -j "$cores" --timeout 900 --output-on-failure "$@" || status=$?
    grep -h '^SKIPPED:' "$folder/Testing/Temporary/LastTest.log" | sort -u || true
    return "$status"
}

# fuzz NAME  New inputs and any that fail go to build-fuzz/, so the corpus in the checkout stays small.
fuzz() {
    mkdir -p "build-fuzz/corpus/$1"
    "build-fuzz/tests/fuzz_$1" -max_total_time="${FUZZ_SECONDS:-600}" -timeout=25 -max_len=4096 -print_final_stats=1 \
        -dict=tests/fuzz/words.dict -artifact_prefix="build-fuzz/$1-" "build-fuzz/corpus/$1" "tests/fuzz/corpus/$1"
}

command=${1:-}
(($#)) && shift
case $command in
build)
    build_program
    ;;
run)
    build_program
    (($#)) || set -- jobs/thesis.yaml
    exec build/meritsweep run -n "$cores" "$@"
    ;;
test)
    install "${build_packages[@]}" "${test_packages[@]}"
    if ((EUID == 0)) && [[ -x $tools/local-slurm ]]; then install "${slurm_packages[@]}"; fi
    configure build -DMERITSWEEP_TESTS=ON
    compile build
    run_tests build "$@"
    ;;
lint)
    install "${build_packages[@]}" catch2 "${lint_packages[@]}"
    configure build -DMERITSWEEP_TESTS=ON
    .ci/lint build
    ;;
sanitize)
    install "${build_packages[@]}" "${test_packages[@]}"
    configure build-sanitize -DMERITSWEEP_SANITIZE=ON
    # Open MPI keeps memory until the process ends.
    export ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1
    compile build-sanitize
    run_tests build-sanitize -E scripts/ "$@"
    ;;
fuzz)
    (($#)) || { cd tests/fuzz/corpus && set -- * && cd "$OLDPWD"; }
    for name; do
        [[ -f tests/fuzz/$name.cpp ]] || { echo "There is no tests/fuzz/$name.cpp." >&2 && exit 2; }
    done
    install "${build_packages[@]}" "${fuzz_packages[@]}"
    configure build-fuzz -DMERITSWEEP_FUZZ=ON -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++
    compile build-fuzz "${@/#/fuzz_}"
    for name; do fuzz "$name"; done
    ;;
bench)
    install "${build_packages[@]}" "${bench_packages[@]}"
    configure build -DMERITSWEEP_TESTS=ON
    compile build meritsweep meritsweep_probe benchmarks >&2
    isolated tests/bench/run "$@"
    ;;
-h | --help) usage 0 ;;
*) usage 2 >&2 ;;
esac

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
variables (see docs/install.md):
  MERITSWEEP_PACKAGES=conda|system  where the compiler and libraries come from; by default the system, if it can
  MERITSWEEP_MPI=site|conda         in a conda environment, use the mpicc and mpirun on the PATH, or its own
  MERITSWEEP_BUILD=FOLDER           build there, in place of build/
  MERITSWEEP_TARGETS='NAME...'      for test: build only these
  CMAKE_ARGS, JOBS                  further options for CMake; the number of compilers to run at once
TEXT
    exit "$1"
}

build_packages=(g++ cmake ninja-build pkg-config libopenmpi-dev openmpi-bin libboost-dev
    libyaml-cpp-dev libcli11-dev libfmt-dev libsqlite3-dev libeigen3-dev libhwy-dev
    nlohmann-json3-dev libxxhash-dev coinor-libcbc-dev coinor-libclp-dev libbz2-dev zlib1g-dev
    libuchardet-dev libzip-dev libexpat1-dev tzdata gnuplot-nox fonts-dejavu-core)
test_packages=(catch2 sqlite3 git file dpkg-dev iproute2 python3-jsonschema python3-yaml python3-pandas hdf5-tools)
slurm_packages=(slurm-wlm munge)
lint_packages=(clang-format clang-tidy mypy python3-numpy)
fuzz_packages=(catch2 clang libclang-rt-dev)
bench_packages=(catch2 iproute2 python3-numpy python3-scipy python3-mpi4py hdf5-tools)

cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
tools=${MERITSWEEP_TOOLS:-$PWD/tests/tools}
build=${MERITSWEEP_BUILD:-build}
if [[ -z ${MERITSWEEP_DATA:-} && -d ../shared/data ]]; then export MERITSWEEP_DATA=$PWD/../shared/data; fi

# What a build folder is made with: `system`, or the conda environment's MPI and identity. And CMake's options for that.
made_with=system
toolchain=()

die() {
    printf '%s\n' "$@" >&2
    exit 1
}

# install PACKAGE...  Fails if apt cannot give them all.
install() {
    local package missing=() as_root=(env)
    command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || return 1
    for package in "$@"; do
        [[ $package == gnuplot-nox ]] && command -v gnuplot >/dev/null && continue
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        as_root=(sudo env)
        # On a cluster, a failed sudo is reported to the administrators: try only as a member of its groups.
        if ! command -v sudo >/dev/null || ! id -nG | grep -qwE 'sudo|admin|wheel' || ! sudo -v; then
            echo "Without root, apt cannot install: ${missing[*]}" >&2
            return 1
        fi
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# system_suffices TESTS  Whether CMake finds all that it needs, with the tests ON or OFF. If not, prints what it lacks.
system_suffices() {
    local trial status=0
    command -v cmake >/dev/null || { echo "CMake is missing." && return 1; }
    # A folder that has been built remembers where the libraries are.
    if [[ -x $build/meritsweep ]] && (configure "$build" "-DMERITSWEEP_TESTS=$1") >/dev/null 2>&1; then return; fi
    trial=$(mktemp -d)
    (configure "$trial" "-DMERITSWEEP_TESTS=$1") 2>&1 || status=1
    rm -rf "$trial"
    return "$status"
}

# In a shell that is set up for them, these are functions, and the variables name the programs.
conda_program() {
    local name
    for name in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
        type -P "$name" && return
    done
    return 1
}

say_what_to_get() {
    die "Nothing here can install the compiler and libraries. Get micromamba (https://mamba.readthedocs.io), which is one" \
        "file and needs no root, or Miniforge, or load your cluster's conda module. Then run this again." \
        "docs/install.md also lists the libraries, should you prefer to build them yourself."
}

# make_environment FOLDER MPI  Does nothing if FOLDER holds what environment.yml lists.
make_environment() {
    local folder=$1 wanted program names
    wanted=$(sed -n '/^dependencies:/,$ s/^ *- *\([^ #]*\).*/\1/p' environment.yml)
    [[ $2 == conda ]] || wanted=$(grep -v '^openmpi' <<<"$wanted")
    [[ $(uname -m) == x86_64 ]] || wanted=${wanted/linux-64/linux-$(uname -m)}
    # An environment holds its own path, so it is also made again when the checkout has moved.
    [[ $(tail -n +2 "$folder/made-from" 2>/dev/null) != "$folder"$'\n'"$wanted" ]] || return 0
    program=$(conda_program) || say_what_to_get
    echo "Making a conda environment in $folder with $program" >&2
    mapfile -t names <<<"$wanted"
    rm -rf "$folder"
    "$program" create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "${names[@]}" >&2 ||
        die "$program could not make the environment. It needs to reach conda-forge: try on a login node."
    printf '%s\n' "$(date +%s)" "$folder" "$wanted" >"$folder/made-from"
}

# use_conda MPI
use_conda() {
    local folder=$PWD/.conda/$1-mpi mpi_compiler mpi_launcher
    # Conda's compilers do not work under a path with a space.
    if [[ $folder == *[[:space:],]* ]]; then
        folder=${XDG_DATA_HOME:-$HOME/.local/share}/meritsweep/$(cksum <<<"$PWD" | cut -d ' ' -f 1)/$1-mpi
    fi
    mpi_compiler=$folder/bin/mpicc
    mpi_launcher=$folder/bin/mpirun
    if [[ $1 == site ]]; then
        mpi_compiler=$(type -P mpicc) && mpi_launcher=$(type -P mpirun) ||
            die "The site's MPI is wanted, but mpicc and mpirun are not both on the PATH." \
                "Load its module, or set MERITSWEEP_MPI=conda."
    fi
    make_environment "$folder" "$1"
    # The tests find the environment's programs, and no header or library of a loaded module gets into the build.
    export PATH=$folder/bin:$PATH PKG_CONFIG_LIBDIR=$folder/lib/pkgconfig:$folder/share/pkgconfig
    unset CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH CMAKE_PREFIX_PATH PKG_CONFIG_PATH CFLAGS CXXFLAGS LDFLAGS
    made_with="$1 $(head -n 1 "$folder/made-from") $mpi_compiler"
    toolchain=("-DMERITSWEEP_ENVIRONMENT=$folder" "-DCMAKE_C_COMPILER=$folder/bin/gcc" "-DCMAKE_CXX_COMPILER=$folder/bin/g++"
        "-DMPI_CXX_COMPILER=$mpi_compiler" "-DMPIEXEC_EXECUTABLE=$mpi_launcher")
}

# provide TESTS PACKAGE...  Gets the compiler and libraries: by apt, or as they are found here, or else from conda-forge.
# A build folder that was made with conda stays so, with the same MPI, until a variable says otherwise.
provide() {
    local tests=$1 packages=${MERITSWEEP_PACKAGES:-} mpi=${MERITSWEEP_MPI:-} before lacking
    shift
    [[ $packages =~ ^(conda|system|)$ ]] || die "MERITSWEEP_PACKAGES is \"$packages\", but it must be conda or system."
    [[ $mpi =~ ^(site|conda|)$ ]] || die "MERITSWEEP_MPI is \"$mpi\", but it must be site or conda."
    before=$(cut -d ' ' -f 1 "$build/made-with" 2>/dev/null) || before=system
    if [[ $before != system ]]; then packages=${packages:-conda} mpi=${mpi:-$before}; fi

    if [[ $packages != conda ]]; then
        if install "${build_packages[@]}" "$@" || [[ $packages == system ]]; then return; fi
        if lacking=$(system_suffices "$tests"); then
            if command -v gnuplot >/dev/null || ! conda_program >/dev/null; then return; fi
        elif ! conda_program >/dev/null; then
            echo "$lacking" >&2
            say_what_to_get
        fi
    fi
    use_conda "${mpi:-conda}"
}

# configure FOLDER [CMAKE OPTION]...
configure() {
    local folder=$1 options extra
    shift
    options=(-S . -B "$folder" --log-level=WARNING ${toolchain[@]+"${toolchain[@]}"} "$@")
    command -v cmake >/dev/null || die "CMake is missing. See docs/install.md."
    mkdir -p "$folder"
    # What CMake found and compiled with other libraries is of no use.
    if [[ $(cat "$folder/made-with" 2>/dev/null || echo system) != "$made_with" ]]; then
        find "$folder" \( -name CMakeCache.txt -o -name CMakeFiles \) -prune -exec rm -rf {} +
    fi
    echo "$made_with" >"$folder/made-with"
    if [[ ! -f $folder/CMakeCache.txt ]]; then
        options=(-DMERITSWEEP_TESTS=OFF "${options[@]}")
        if command -v ninja >/dev/null; then options+=(-G Ninja); fi
    fi
    read -ra extra <<<"${CMAKE_ARGS:-}"
    cmake "${options[@]}" ${extra[@]+"${extra[@]}"} >/dev/null
}

# compile FOLDER [TARGET]...  A compiler can take 2 GB, so memory limits how many run at once.
compile() {
    local folder=$1 jobs
    shift
    jobs=$(awk -v cores="$cores" '/MemTotal/ { n = int($2 / 2000000); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
    cmake --build "$folder" -j "${JOBS:-$jobs}" ${1:+--target} "$@"
}

build_program() {
    provide OFF
    configure "$build"
    compile "$build" installable
}

# mpirun listens on every interface, so tests get a network of their own where that is possible.
isolated() {
    if "$tools/loopback-only" true 2>/dev/null; then
        "$tools/loopback-only" "$@"
    else
        "$@"
    fi
}

# run_tests FOLDER [CTEST OPTION]...
run_tests() {
    local folder=$1 status=0
    shift
    # No test uses UCX, whose hooks add 0.4 s to every start of a program that links it.
    UCX_MEM_EVENTS=no isolated ctest --test-dir "$folder" -j "$cores" --timeout 900 --output-on-failure "$@" || status=$?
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
    exec "$build/meritsweep" run -n "$cores" "$@"
    ;;
test)
    provide ON "${test_packages[@]}"
    if ((EUID == 0)); then install "${slurm_packages[@]}" || true; fi
    configure "$build" -DMERITSWEEP_TESTS=ON
    read -ra targets <<<"${MERITSWEEP_TARGETS:-all}"
    compile "$build" "${targets[@]}"
    run_tests "$build" "$@"
    ;;
lint)
    provide ON catch2 "${lint_packages[@]}"
    configure "$build" -DMERITSWEEP_TESTS=ON
    .ci/lint "$build"
    ;;
sanitize)
    provide ON "${test_packages[@]}"
    configure build-sanitize -DMERITSWEEP_TESTS=ON -DMERITSWEEP_SANITIZE=ON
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
    install "${build_packages[@]}" "${fuzz_packages[@]}" || true
    configure build-fuzz -DMERITSWEEP_TESTS=ON -DMERITSWEEP_FUZZ=ON -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++
    compile build-fuzz "${@/#/fuzz_}"
    for name; do fuzz "$name"; done
    ;;
bench)
    build=build # where the benchmarks look
    provide ON "${bench_packages[@]}"
    configure build -DMERITSWEEP_TESTS=ON
    compile build meritsweep meritsweep_probe benchmarks >&2
    isolated tests/bench/run "$@"
    ;;
-h | --help) usage 0 ;;
*) usage 2 >&2 ;;
esac

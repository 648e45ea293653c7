# An installed tree that is then moved, and the Debian package, each run the thesis job from another folder.
source "$(dirname "$0")/frame.sh"

runs_thesis() { # PREFIX
    rm -rf results
    "$1/bin/meritsweep" run "$1/share/meritsweep/jobs/thesis.yaml" -n 2 >/dev/null
    [[ -s results/thesis/report.html ]] || fail "$1 wrote no report"
    if command -v gnuplot >/dev/null; then
        for figure in 7-{1..6} 8-{2..11}; do
            [[ -s results/thesis/figures/fig-$figure.svg ]] || fail "$1 did not draw fig-$figure.svg"
        done
    fi
}

cmake --install "$build_folder" --prefix "$scratch/first" >/dev/null
mv first "moved here"
prefix="$scratch/moved here"
runs_thesis "$prefix"
[[ -s $prefix/share/meritsweep/slurm/requeue.sbatch ]] || fail "the batch scripts are not installed"
grep -q 'meritsweep surrogate fit' "$prefix/share/man/man1/meritsweep.1" || fail "the manual page lacks a command"

completions() {
    COMP_WORDS=(meritsweep "$@")
    COMP_CWORD=$#
    _meritsweep || true
    echo "${COMPREPLY[*]}"
}
source "$prefix/share/bash-completion/completions/meritsweep"
[[ $(completions st) == status && $(completions run job.yaml --fr) == --fresh ]] || fail "completion of commands"
[[ $(completions describe oli) == oligopoly && $(completions run j --set pdf) == pdfcr= ]] || fail "completion of names"

if /usr/bin/python3 -c 'import jsonschema, yaml' 2>/dev/null; then
    /usr/bin/python3 -B "$source_folder/tests/scripts/check_schemas.py" "$prefix/share/meritsweep"
else
    echo "SKIPPED: the schemas need python3-jsonschema and python3-yaml"
fi

if grep -q '^MERITSWEEP_ENVIRONMENT:PATH=.' "$build_folder/CMakeCache.txt"; then
    skip "a Debian package is made from Debian's libraries, and this build has conda's"
fi
command -v dpkg-shlibdeps >/dev/null || skip "the Debian package needs dpkg-dev"
cpack --config "$build_folder/CPackConfig.cmake" -B package >/dev/null
for needed in libsqlite3 coinor-libcbc openmpi-bin gnuplot tzdata; do
    dpkg-deb --field package/*.deb Depends | grep -q "$needed" || fail "the package does not depend on $needed"
done
dpkg-deb --extract package/*.deb unpacked
runs_thesis "$scratch/unpacked/usr"

# The batch scripts and `submit` against a real one-node Slurm.
tools=${MERITSWEEP_TOOLS:-$1/../shared/tools}
if [[ ${3:-} != isolated && $EUID == 0 && -x $tools/loopback-only ]] && "$tools/loopback-only" true 2>/dev/null; then
    exec "$tools/loopback-only" bash "$0" "$1" "$2" isolated
fi
source "$(dirname "$0")/frame.sh"
[[ ${3:-} == isolated && -x $tools/local-slurm ]] || skip "Slurm tests need root, and loopback-only and local-slurm in MERITSWEEP_TOOLS"
settings=$("$tools/local-slurm" start "$scratch/slurm") || skip "Slurm cannot start here"
eval "$settings"
trap '"$tools/local-slurm" stop "$scratch/slurm"; rm -rf "$scratch"' EXIT

export MERITSWEEP=$build_folder/tests/meritsweep_probe OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1
"$MERITSWEEP" init m >/dev/null
write_job() { # NAME POINTS MILLISECONDS
    printf 'system: m/system.yaml\nmodels: [probe]\nfigures: []\nset: {sleep_ms: %s, rows: 3}\nsweep: {x: {from: 1, to: %s, step: 1}}\n' \
        "$3" "$2" >"$1.yaml"
}
has_ended() { [[ -z $(squeue -h -j "$1" 2>/dev/null) ]]; }
is_computing() { "$MERITSWEEP" status "results/$1" 2>/dev/null | grep -q '^Running'; }
await() {
    for _ in {1..1200}; do
        "$@" && return
        sleep 0.25
    done
    cat slurm-*.out
    fail "waited in vain for: $*"
}
expect_tables() { # NAME
    "$MERITSWEEP" run "$1.yaml" --out unbroken --fresh --set sleep_ms=0 >/dev/null
    diff -r unbroken/tables "results/$1/tables" || { cat slurm-*.out && fail "the tables of $1 differ"; }
}

# 36 s of work on two ranks. Slurm looks at time limits every 30 s, and then finds the warning due.
write_job night 720 100
night=$("$MERITSWEEP" submit night.yaml --fresh --ntasks 2 --time 2 --sbatch=--signal=B:USR1@100 --sbatch=--parsable \
    '--sbatch=--comment=a "quoted" remark' | sed -n 1p)
scontrol show job "$night" | grep -qF 'Comment=a "quoted" remark' || fail "an option did not arrive as typed"

for script in one-node several-nodes; do
    write_job "$script" 40 10
    job=$(sbatch --parsable --nodes=1 --ntasks=2 --ntasks-per-node=2 "$source_folder/slurm/$script.sbatch" "$script.yaml")
    await has_ended "$job"
    grep -q 'on 2 ranks' "slurm-$job.out" || { cat "slurm-$job.out" && fail "$script did not run on two ranks"; }
    expect_tables "$script"
done

write_job whole-node 40 10
job=$("$MERITSWEEP" submit whole-node.yaml --nodes 1 --sbatch=--parsable | sed -n 1p)
await has_ended "$job"
grep -q 'on 4 ranks' "slurm-$job.out" || { cat "slurm-$job.out" && fail "a whole node should get a rank on each CPU"; }

write_job endless 100000 100
job=$(MERITSWEEP_RESTARTS=0 sbatch --parsable --ntasks=2 "$source_folder/slurm/requeue.sbatch" endless.yaml)
await is_computing endless
scancel --batch --signal=USR1 "$job"
await has_ended "$job"
scontrol show job "$job" | grep -q 'ExitCode=75:0' || fail "a job past its last restart should end with 75"

await has_ended "$night"
cat "slurm-$night.out"
grep -q '^Requeueing: restart 1 ' "slurm-$night.out" || fail "the job was not requeued"
grep -q ' reused' "slurm-$night.out" || fail "the last start reused nothing"
expect_tables night

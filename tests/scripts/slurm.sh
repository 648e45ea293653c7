# The batch scripts and `submit` against a real Slurm on this machine.
tools=${MERITSWEEP_TOOLS:-$1/tests/tools}
if [[ ${3:-} != isolated && $EUID == 0 && -x $tools/loopback-only ]] && "$tools/loopback-only" true 2>/dev/null; then
    exec "$tools/loopback-only" bash "$0" "$1" "$2" isolated
fi
source "$(dirname "$0")/frame.sh"
[[ ${3:-} == isolated ]] || skip "Slurm tests need root and a network namespace"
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
submit() { "$MERITSWEEP" submit "$@" --sbatch=--parsable | sed -n 1p; }
expect_shown() { # JOB TEXT...
    local shown text
    shown=$(scontrol show job "$1")
    for text in "${@:2}"; do
        [[ $shown == *"$text"* ]] || fail "no $text in: $shown"
    done
}
expect_said() { # JOB PATTERN
    grep -q -- "$2" "slurm-$1.out" || { cat "slurm-$1.out" && fail "job $1 did not say: $2"; }
}
kill_rank() { # JOB RANK
    local process variables found=()
    for process in /proc/[0-9]*; do
        variables=$(tr '\0' ' ' 2>/dev/null <"$process/environ") || continue
        [[ " $variables" == *" SLURM_CONF=$SLURM_CONF "* && " $variables" == *" SLURM_JOB_ID=$1 "* ]] || continue
        [[ " $variables" != *" PMIX_RANK=$2 "* ]] || found+=("${process#/proc/}")
    done
    ((${#found[@]})) || fail "job $1 has no rank $2"
    kill -KILL "${found[@]}" 2>/dev/null || true
}
expect_tables() { # NAME
    "$MERITSWEEP" run "$1.yaml" --out unbroken --fresh --set sleep_ms=0 >/dev/null
    diff -r unbroken/tables "results/$1/tables" || { cat slurm-*.out && fail "the tables of $1 differ"; }
}

# 36 s of work on two ranks. Slurm looks at time limits every 30 s, and then finds the warning due.
write_job night 720 100
night=$(submit night.yaml --fresh --ntasks 2 --time 2 --sbatch=--signal=B:USR1@100 '--sbatch=--comment=a "quoted" remark')
expect_shown "$night" 'Comment=a "quoted" remark'

# What is typed beats SBATCH_* variables, and they beat the defaults.
write_job short 40 10
job=$(SBATCH_TIMELIMIT=5 SBATCH_ACCOUNT=other SBATCH_PARTITION=uneven SBATCH_NO_REQUEUE=1 SBATCH_JOB_NAME=other \
    submit short.yaml --time UNLIMITED --account 'grid' -p local '--sbatch=-J two words' --sbatch=--hold)
expect_shown "$job" TimeLimit=UNLIMITED Account=grid Partition=local Requeue=1 'JobName=two words'
scancel "$job"
job=$(SBATCH_TIMELIMIT=5 SBATCH_PARTITION=uneven submit short.yaml --sbatch=--hold)
expect_shown "$job" TimeLimit=00:05:00 Partition=uneven
scancel "$job"

# Nodes that differ get a rank for each CPU. With echo for the program, the script prints its command.
"$MERITSWEEP" submit short.yaml --nodes 3 -p uneven --dry-run | sed 's/^MERITSWEEP=.*/MERITSWEEP=echo/' >uneven.sbatch
job=$(sbatch --parsable uneven.sbatch)
await has_ended "$job"
expect_said "$job" '^run -n 8 '

# The last task of an array has the array's number. It loses a rank each time, and must requeue only itself.
printf '#!/bin/bash\necho started\n((SLURM_ARRAY_TASK_ID == 1)) || { sleep 1; exit "$MERITSWEEP_LOST_EXIT"; }\n' >loser
chmod +x loser
array=$(MERITSWEEP=$PWD/loser MERITSWEEP_RESTARTS=1 sbatch --parsable -p uneven --ntasks=1 --array=1-2 \
    "$source_folder/slurm/requeue.sbatch")

for script in one-node several-nodes; do
    write_job "$script" 40 10
    job=$(sbatch --parsable --nodes=1 --ntasks=2 --ntasks-per-node=2 "$source_folder/slurm/$script.sbatch" "$script.yaml")
    await has_ended "$job"
    expect_said "$job" 'on 2 ranks'
    expect_tables "$script"
done

# From a step of one task, in a job that has been restarted.
"$MERITSWEEP" run short.yaml --set sleep_ms=10 >/dev/null
inner=$(SLURM_RESTART_COUNT=1 srun -p uneven --mpi=pmix --ntasks=1 \
    "$MERITSWEEP" submit short.yaml --fresh -p local --nodes 1 --sbatch=--ntasks-per-core=1 --sbatch=--parsable | sed -n 1p)
await has_ended "$inner"
expect_said "$inner" 'on 4 ranks'
! grep ' reused' "slurm-$inner.out" || fail "--fresh was dropped"
expect_shown "$inner" ExitCode=0:0

write_job wounded 100 100
wounded=$(submit wounded.yaml --ntasks 2 --restarts 1)
await is_computing wounded
kill_rank "$wounded" 1

write_job endless 100000 100
job=$(MERITSWEEP_RESTARTS=0 sbatch --parsable --ntasks=2 "$source_folder/slurm/requeue.sbatch" endless.yaml)
await is_computing endless
scancel --batch --signal=USR1 "$job"
await has_ended "$job"
expect_shown "$job" ExitCode=75:0

await has_ended "$array"
[[ $(grep -c started "slurm-${array}_1.out") == 1 ]] || fail "one task of an array requeued another"
[[ $(grep -c started "slurm-${array}_2.out") == 2 ]] || fail "a job that loses a rank should use its one restart"
expect_shown "${array}_2" ExitCode=1:0

await has_ended "$wounded"
expect_said "$wounded" '^Requeueing: restart 1 '
expect_shown "$wounded" ExitCode=0:0
expect_tables wounded

await has_ended "$night"
expect_said "$night" '^Requeueing: restart 1 '
expect_said "$night" ' reused'
expect_tables night

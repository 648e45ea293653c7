#!/bin/bash
# A sweep longer than the time limit:  sbatch slurm/requeue.sbatch JOB.yaml [--out DIR] [--set KEY=VALUE]
#SBATCH --job-name=meritsweep
#SBATCH --ntasks=16
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@90
#SBATCH --requeue
#SBATCH --open-mode=append

program=${MERITSWEEP:-meritsweep}
most_restarts=${MERITSWEEP_RESTARTS:-10}
restarts=${SLURM_RESTART_COUNT:-0}

# Without a number of tasks, Slurm lists a task for each CPU, node by node: "72(x2),36".
ranks=0
IFS=, read -ra groups <<<"${SLURM_NTASKS:-${SLURM_TASKS_PER_NODE:-${SLURM_JOB_CPUS_PER_NODE:-1}}}"
for group in "${groups[@]}"; do
    IFS='(x)' read -r tasks _ nodes <<<"$group"
    ranks=$((ranks + tasks * ${nodes:-1}))
done

# One task of an array has the whole array's number.
job=${SLURM_JOB_ID:-}
if [[ $job == "${SLURM_ARRAY_JOB_ID:-none}" ]]; then job+=_$SLURM_ARRAY_TASK_ID; fi

# --fresh is for the first start alone: later ones go on from what is stored.
arguments=()
for argument in "$@"; do
    [[ $argument == --fresh && $restarts -gt 0 ]] || arguments+=("$argument")
done

# Slurm signals this shell before the time limit. The sweep then saves and exits with 75.
# After losing a rank or a host, it exits with the number that it is given here.
lost=69
warned=false
trap 'warned=true; kill -USR1 "$sweep"' USR1
MERITSWEEP_LOST_EXIT=$lost "$program" run -n "$ranks" "${arguments[@]}" &
sweep=$!
while kill -0 "$sweep" 2>/dev/null; do wait "$sweep"; done
wait "$sweep"
status=$?

# 138: the signal came before the program had started.
if [[ $status == "$lost" || ($warned == true && ($status == 75 || $status == 138)) ]]; then
    if ((restarts < most_restarts)); then
        echo "Requeueing: restart $((restarts + 1)) of at most $most_restarts."
        exec scontrol requeue "$job"
    fi
    echo "Not finished after $restarts restarts. Submit again to go on." >&2
fi
exit $((status == lost ? 1 : status))

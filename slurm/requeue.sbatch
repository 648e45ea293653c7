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
ranks=${SLURM_NTASKS:-$((${SLURM_JOB_NUM_NODES:-1} * ${SLURM_CPUS_ON_NODE:-1}))}

# --fresh is for the first start alone: later ones go on from what is stored.
arguments=()
for argument in "$@"; do
    [[ $argument == --fresh && $restarts -gt 0 ]] || arguments+=("$argument")
done

# Slurm signals this shell before the time limit. The sweep then saves and exits with 75.
warned=false
trap 'warned=true; kill -USR1 "$sweep"' USR1
"$program" run -n "$ranks" "${arguments[@]}" &
sweep=$!
while kill -0 "$sweep" 2>/dev/null; do wait "$sweep"; done
wait "$sweep"
status=$?

# 138: the signal came before the program had started.
if $warned && [[ $status == 75 || $status == 138 ]]; then
    if ((restarts < most_restarts)); then
        echo "Requeueing: restart $((restarts + 1)) of at most $most_restarts."
        exec scontrol requeue "$SLURM_JOB_ID"
    fi
    echo "Not finished after $restarts restarts. Submit again to go on." >&2
fi
exit "$status"

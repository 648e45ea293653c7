#!/bin/bash
# A sweep on one node:  sbatch slurm/one-node.sbatch JOB.yaml [--out DIR] [--set KEY=VALUE]
#SBATCH --job-name=meritsweep
#SBATCH --nodes=1
#SBATCH --ntasks=16
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@90

# With exec, the signal before the time limit reaches meritsweep, which saves and exits with 75.
# Submit the same command again to go on.
exec "${MERITSWEEP:-meritsweep}" run -n "$SLURM_NTASKS" "$@"

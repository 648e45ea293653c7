#!/bin/bash
# A sweep on several nodes:  sbatch slurm/several-nodes.sbatch JOB.yaml [--out DIR] [--set KEY=VALUE]
#SBATCH --job-name=meritsweep
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=32
#SBATCH --time=12:00:00
#SBATCH --signal=USR1@90

# Every node needs the program; only the first needs the input files and the output folder.
# srun hands the signal before the time limit to every rank. Without --mpi=pmix, MPI cannot start.
srun --mpi=pmix "${MERITSWEEP:-meritsweep}" run "$@"

#!/bin/bash
#SBATCH --job-name=ratiofront
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --output=ratiofront-%A-%a.log
#
# One shard of a sweep for each task of a Slurm job array:
#
#     sbatch --array=1-8 sweep.sbatch FOLDER SCENARIO [SWEEP OPTIONS]
#     ratiofront merge FOLDER/*
#
# Submitting it again continues what is unproven. To repeat only some shards, say how many there are:
#
#     SHARDS=8 sbatch --array=3,5 sweep.sbatch FOLDER SCENARIO [SWEEP OPTIONS]
#
# RATIOFRONT names the binary, if it is not on the PATH.
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
    echo "usage: sbatch --array=1-N sweep.sbatch FOLDER SCENARIO [SWEEP OPTIONS]" >&2
    exit 2
fi
# shellcheck disable=SC2153
if [[ -z ${SHARDS:-} ]] && ((SLURM_ARRAY_TASK_MIN != 1 || SLURM_ARRAY_TASK_MAX != SLURM_ARRAY_TASK_COUNT)); then
    echo "the array is not 1-N, so set SHARDS to the number of shards" >&2
    exit 2
fi
folder=$1
shift
shard=$SLURM_ARRAY_TASK_ID
shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}

# With exec, Slurm's SIGTERM at the time limit reaches the solver, which then writes what it knows.
exec "${RATIOFRONT:-ratiofront}" sweep --threads "${SLURM_CPUS_PER_TASK:-1}" --no-plots --resume "$@" \
    --shard "$shard/$shards" --out "$folder/shard-$shard-of-$shards"

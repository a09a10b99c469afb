#!/usr/bin/env bash
# Runs one shard of `tetcham batch` in each task of a Slurm job array.
#
#   sbatch --array=0-15 scripts/batch.sbatch MODELS OUTDIR [OPTIONS OF tetcham batch]
#   tetcham report OUTDIR/shard-* -o report.html -o results.csv
#
# Submitting it again does only what is missing. To run some shards alone, give their total:
#
#   SHARDS=16 sbatch --array=3,7 scripts/batch.sbatch MODELS OUTDIR [OPTIONS]
#
# $TETCHAM names the program if it is not on the path. Options of sbatch override the lines below.
#SBATCH --job-name=tetcham
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=4G
#SBATCH --time=12:00:00
#SBATCH --output=tetcham-%A-%a.log
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit 2
}

[[ $# -ge 2 && -n ${SLURM_ARRAY_TASK_ID:-} ]] || fail "usage: sbatch --array=0-N batch.sbatch MODELS OUTDIR [OPTIONS]"
models=$1 outdir=$2
shift 2
if [[ -z ${SHARDS:-} ]]; then
  SHARDS=$SLURM_ARRAY_TASK_COUNT
  ((SLURM_ARRAY_TASK_MAX + 1 == SHARDS)) || fail "the array is not 0 to N without gaps, so set SHARDS to their total"
fi

jobs='' threads='' memory='' previous=''
for argument in "$@"; do
  case $previous in
    -j | --jobs) jobs=$argument ;;
    --threads) threads=$argument ;;
  esac
  case $argument in
    -j?* | --jobs=*) jobs=${argument##*[j=]} ;;
    --threads=*) threads=${argument#*=} ;;
    --memory | --memory=*) memory=given ;;
  esac
  previous=$argument
done
[[ $jobs$threads =~ ^[0-9]*$ && $jobs != 0* && $threads != 0* ]] || fail "--jobs and --threads need positive numbers"

# Defaults come only where the caller gave none, since an option may not be repeated.
defaults=()
cpus=${SLURM_CPUS_PER_TASK:-1}
at_least_one() { echo $(($1 > 0 ? $1 : 1)); }
if [[ -z $jobs ]]; then
  jobs=$(at_least_one $((cpus / ${threads:-1})))
  defaults+=(--jobs "$jobs")
fi
[[ -n $threads ]] || defaults+=(--threads "$(at_least_one $((cpus / jobs)))")
# The models that run at once share the task's memory. One over its share then costs one row, where Slurm would kill
# the whole task. With --mem=0 the task has the whole node, whose size Slurm does not tell.
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cpus))}
[[ -n $memory || $megabytes == 0 ]] || defaults+=(--memory "$(at_least_one $((megabytes * 9 / 10 / jobs)))M")

exec "${TETCHAM:-tetcham}" batch "$models" -o "$outdir/shard-$SLURM_ARRAY_TASK_ID" \
  --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" "${defaults[@]}" "$@"

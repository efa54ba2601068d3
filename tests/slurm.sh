#!/bin/bash
# Tests scripts/sweep.sbatch on a one-node Slurm of its own, which listens only on the loopback address.
#
#     tests/slurm.sh [BINARY]
#
# It needs Debian's slurmctld, slurmd, slurm-client and munge, and takes about half a minute.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
RATIOFRONT=$(realpath "${1:-$root/target/release/ratiofront}")
work=$(mktemp -d)
export RATIOFRONT SLURM_CONF=$work/slurm.conf PATH=$PATH:/usr/sbin
daemons=()

finish() {
    local code=$?
    if ((code != 0)); then tail -n 15 "$work"/*.log >&2 || true; fi
    for daemon in "${daemons[@]}"; do
        if kill "$daemon" 2>/dev/null; then wait "$daemon" || true; fi
    done
    rm -rf "$work"
    exit "$code"
}
trap finish EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

start() {
    "$@" >"$work/$1.log" 2>&1 &
    daemons=("$!" "${daemons[@]}")
}

wait_until() {
    for _ in {1..120}; do
        if "$@" 2>/dev/null; then return; fi
        sleep 0.5
    done
    fail "gave up waiting for: $*"
}

unused_port() {
    local port
    while port=$((20000 + RANDOM % 10000)) && grep -qs "$(printf ':%04X ' "$port")" /proc/net/tcp /proc/net/tcp6; do :; done
    echo "$port"
}

node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

cd "$work"
chmod 755 .
mkdir state spool
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(unused_port)
SlurmdPort=$(unused_port)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES State=UP
END
(umask 077 && head -c 128 /dev/urandom >munge.key)
start munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
    --seed-file="$work/munge.seed"
wait_until test -S munge.socket
start slurmctld -D
wait_until test -s slurmctld.pid
start slurmd -D -N localhost
wait_until node_is_idle

sweep=("$root/scenarios/wireless.toml" --weights 30)
submit() {
    sbatch --quiet --array="$1" "$root/scripts/sweep.sbatch" shards "${sweep[@]}"
    wait_until queue_is_empty
}

submit 1-4
"$RATIOFRONT" merge shards/* --out merged --quiet || fail "the four shards do not merge"
"$RATIOFRONT" sweep "${sweep[@]}" --out whole --quiet --no-plots
# Row by row: the same index and weights, and values within the tolerance.
awk -F, 'FNR == 1 { for (i = 1; i <= NF; i++) if ($i == "value") at = i; next }
    NR == FNR { value[$1, $2] = $at; next }
    ($1, $2) in value && ($at - value[$1, $2]) ^ 2 < 4e-12 { same++ }
    END { exit same != 30 }' whole/table.csv merged/table.csv || fail "the merged table is not the whole sweep's"

rm -r shards/shard-3-of-4
code=0
"$RATIOFRONT" merge shards/* --out merged --quiet 2>merge.log || code=$?
((code == 3)) || fail "a merge that lacks a shard exits with $code"
grep -q "shard 3 of 4" merge.log || fail "the missing shard is not named"

SHARDS=4 submit 3
"$RATIOFRONT" merge shards/* --out merged --quiet || fail "the repeated shard does not complete the sweep"
echo "ok: a job array of four shards merges into the whole sweep, and a lost shard is named and repeated"

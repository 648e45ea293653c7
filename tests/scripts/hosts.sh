# Sweeps on three hosts, of which one freezes, loses its cable, goes down or lacks the program.
hosts=${MERITSWEEP_TOOLS:-$1/tests/tools}/test-hosts
if [[ ${3:-} != on-hosts ]] && "$hosts" 1 true 2>/dev/null; then exec "$hosts" 3 bash "$0" "$1" "$2" on-hosts; fi
source "$(dirname "$0")/frame.sh"
[[ ${3:-} == on-hosts ]] || skip "several hosts need iproute2, and the right to make namespaces"

mkdir bin
cp "$build_folder/tests/meritsweep_probe" bin/
probe=$PWD/bin/meritsweep_probe
"$probe" init m >/dev/null
printf '%s\n' 'system: m/system.yaml' 'models: [probe]' 'figures: []' 'worker_timeout_s: 3' \
    'set: {sleep_ms: 50, rows: 20000}' 'sweep: {x: {from: 1, to: 200, step: 1}}' >job.yaml
"$probe" run job.yaml --out unbroken --set sleep_ms=0 >/dev/null

await() {
    for _ in {1..600}; do
        "$@" && return
        sleep 0.1
    done
    cat log
    fail "waited in vain for: $*"
}
# All the processes here are this test's own: the hosts have a process table to themselves.
processes_on() { # HOST
    local process network
    network=$(readlink "/proc/$(<"/run/test-hosts/$1.pid")/ns/net")
    for process in /proc/[0-9]*; do
        [[ $(readlink "$process/ns/net") == "$network" && $(cat "$process/comm") =~ ^(meritsweep|orted|prted) ]] &&
            echo "${process#/proc/}"
    done 2>/dev/null || true
}
has_no_ranks() { ! grep -qs '^meritsweep' $(processes_on "$1" | sed 's,.*,/proc/&/comm,') /dev/null; }
is_under_way() { "$probe" status out 2>/dev/null | grep -q '^Running: [1-9]'; }
start() {
    rm -rf out
    "$probe" run job.yaml --out out -n 3 >log 2>&1 &
    sweep=$!
    await is_under_way
}
expect() { # EXIT-CODE TEXT
    local code=0
    wait "$sweep" || code=$?
    cat log
    ((code == $1)) || fail "the exit code is $code, not $1"
    grep -q "$2" log || fail "the log does not say: $2"
    (($1 != 0)) || diff -r unbroken/tables out/tables || fail "the tables differ"
}

echo "A rank freezes."
start
for process in $(processes_on host3); do grep -q meritsweep "/proc/$process/comm" && kill -STOP "$process"; done
expect 0 'rank 2 on host3 has been silent'
await has_no_ranks host3

echo "A host goes down, and the sweep is resumed."
start
kill -KILL $(processes_on host2)
expect 1 'the host host2 was lost'
"$probe" run job.yaml --out out -n 3 >log 2>&1 &
sweep=$!
expect 0 'on 3 ranks.*reused'

echo "A host shuts down, which signals all on it."
start
kill -TERM $(processes_on host3)
expect 1 'host3'

echo "A cable is pulled, and stays out."
start
cable host2 down
expect 0 'rank 1 on host2 has been silent'
"$probe" run job.yaml --out out -n 3 >log 2>&1 &
sweep=$!
expect 1 'on host2\.\|host host2 '
await has_no_ranks host2
cable host2 up

echo "A host lacks the program."
on host3 mount -t tmpfs none "$PWD/bin"
"$probe" run job.yaml --out out -n 3 >log 2>&1 &
sweep=$!
expect 1 'is missing on host3'

# shellcheck shell=bash
# What the tests of deploy/ share. Each runs in a temporary folder, which goes at the end together
# with every process that it started.
set -u
unset MAKEFLAGS MAKELEVEL MFLAGS
export no_proxy='*'
PATH=$PATH:/usr/sbin

work=$(mktemp --directory)
failures=0

finish() {
    local running
    read -ra running <<<"$(jobs -p | xargs)"
    ((${#running[@]} == 0)) || kill "${running[@]}" 2>/dev/null
    wait
    rm -rf "$work"
    exit $(($1 || failures))
}
trap 'finish $?' EXIT
cd "$work" || exit

# check NAME COMMAND...: the command's output is shown only if it fails.
check() {
    local name=$1
    shift
    if "$@" >"$work/output" 2>&1; then
        echo "ok $name"
    else
        echo "not ok $name"
        tail --lines=40 "$work/output" | sed 's/^/# /'
        failures=1
    fi
}

skip_the_rest() {
    echo "ok the rest of ${0##*/} # SKIP lacks $1"
    exit 0
}

needs() {
    local program
    for program in "$@"; do
        command -v "$program" >/dev/null || skip_the_rest "program:$program"
    done
}

# Before a script that calls install-deps, since a test must install nothing.
needs_set() {
    [[ -z $("$LINELIGHT_SOURCE/deploy/install-deps" --list "$1") ]] || skip_the_rest "packages:$1"
}

same() {
    [[ $1 == "$2" ]] || ! printf 'got:      %s\nexpected: %s\n' "$1" "$2"
}

# eventually COMMAND...: tries for up to a minute.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.05
    done
}

# start NAME COMMAND...: runs a daemon on a free port, and sets pid[NAME] and url[NAME].
declare -A pid url
start() {
    local name=$1
    shift
    : >"$name.out"
    "$@" --listen 127.0.0.1:0 >"$name.out" 2>"$name.log" &
    pid[$name]=$!
    eventually listens_or_ended "$name"
    url[$name]=$(grep --only-matching --max-count=1 'http://127.0.0.1:[0-9]*' "$name.out")
    [[ ${url[$name]} ]] || ! cat "$name.log"
}

listens_or_ended() {
    grep --quiet http:// "$1.out" || ! kill -0 "${pid[$1]}" 2>/dev/null
}

stop() {
    kill "${pid[$1]}" && wait "${pid[$1]}"
}

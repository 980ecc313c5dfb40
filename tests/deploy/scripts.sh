#!/usr/bin/env bash
# The test driver, the check of includes, install-deps, configure's messages and quickstart.
# shellcheck source=tests/deploy/lib.sh
. "$LINELIGHT_SOURCE/tests/deploy/lib.sh"

# counts TOTALS STATUS PROGRAM: what tests/run makes of a test that is this shell program.
counts() {
    "$LINELIGHT_SOURCE/tests/driver" --test-name t --log-file t.log --trs-file t.trs -- sh -c "$3"
    "$LINELIGHT_SOURCE/tests/summarise" t >summary
    same "$? $(tail -n 1 summary)" "$2 $1"
}

hang_fails() {
    LINELIGHT_TEST_SECONDS=1 counts "0 passed, 1 failed" 1 'sleep 60'
}

leftovers_end() {
    counts "1 passed, 0 failed" 0 'exec 9>held; flock 9; sleep 600 & echo ok a' &&
        flock --timeout 30 held true
}

real_data_is_probed() {
    mkdir -p beside/source
    local lacks=(env LINELIGHT_SOURCE="$work/beside/source" "$LINELIGHT_SOURCE/tests/lacks")
    "${lacks[@]}" real-data && mkdir beside/shared && ! "${lacks[@]}" real-data
}

unbuilt_fails() {
    same "$("$LINELIGHT_SOURCE/tests/summarise" absent | tail -n 1)" "0 passed, 1 failed"
}

check "each check counts" counts "2 passed, 0 failed" 0 'echo ok a; echo okay; echo ok 2 - b'
check "a failed check fails, whatever the status" \
    counts "1 passed, 1 failed" 1 'echo ok a; echo not ok b'
absent="lacks program:no-such-program"
check "skips count apart" counts "1 passed, 0 failed, 2 skipped" 0 \
    "echo ok a; echo 'ok b # SKIP $absent'; echo '# $absent'; echo 'not ok 3 # SKIP c'"
check "a run of skips alone fails" \
    counts "0 passed, 0 failed, 1 skipped" 1 "echo 'ok a # SKIP $absent'"
check "a skip that names nothing fails" counts "1 passed, 3 failed" 1 \
    'echo ok a; echo "ok b # SKIP"; echo "ok c # SKIP why"; echo "not ok 4 # SKIP d"'
check "a reason serves one skip" counts "0 passed, 1 failed, 1 skipped" 1 \
    "echo '# $absent'; echo 'not ok 1 # SKIP a'; echo 'not ok 2 # SKIP b'"
check "a skip for what the machine has fails" counts "1 passed, 2 failed" 1 \
    'echo ok a; echo "ok b # SKIP lacks program:sh"; echo "# lacks program:sh
not ok 3 # SKIP c"'
check "a skip for an unknown thing fails" \
    counts "1 passed, 1 failed" 1 'echo ok a; echo "ok b # SKIP lacks luck"'
check "a whole program cannot skip by its status" counts "0 passed, 1 failed" 1 'exit 77'
check "real data may be skipped only where its folder is absent" real_data_is_probed
# shellcheck disable=SC2016 # the program's own process
check "a crash fails" counts "1 passed, 1 failed" 1 'echo ok a; kill -KILL $$'
check "a bad status fails" counts "1 passed, 1 failed" 1 'echo ok a; exit 23'
check "an empty program fails" counts "0 passed, 1 failed" 1 true
check "an early exit fails" counts "1 passed, 1 failed" 1 'echo 1..3; echo ok 1 - a'
check "a hang fails" hang_fails
check "a test that was not built fails" unbuilt_fails
check "what a test leaves running is ended" leftovers_end

# includes_give STATUS MESSAGE FILE:INCLUDED...: what tests/includes says of such a tree.
includes_give() {
    local pair file included
    rm -rf tree
    for pair in "${@:3}"; do
        file=tree/${pair%:*} included=${pair#*:}
        mkdir -p "${file%/*}"
        echo "#include \"$included\"" >>"$file"
        [[ $included != */* ]] || { mkdir -p "tree/${included%/*}" && touch "tree/$included"; }
    done
    "$LINELIGHT_SOURCE/tests/includes" tree 2>said
    same "$? $(head -n 1 said)" "$1 $2"
}

check "includes may point one way" includes_give 0 "" \
    server/main.c:server/a/x.h server/a/x.c:server/a/x.h server/a/x.h:engine/y.h
check "a circle of modules is named" \
    includes_give 1 "A circle of modules: engine/b -> engine/c -> engine/a -> engine/b" \
    engine/a.c:engine/b.h engine/b.c:engine/c.h engine/c.c:engine/a.h
check "a circle through a subfolder is named" \
    includes_give 1 "A circle of folders: server -> server/a -> server" \
    server/main.c:server/a/x.h server/a/y.c:server/z.h
check "an include without its folder counts" \
    includes_give 1 "A circle of modules: engine/b -> engine/a -> engine/b" \
    engine/a.h:b.h engine/b.h:a.h
check "the engine may not include the server" \
    includes_give 1 "The engine must not know the server: engine/a.c includes server/b.h" \
    engine/a.c:server/b.h

# A system whose only commands are those named, where every package but $ABSENT is installed, and
# whose apt-get records its arguments.
make_system() {
    local program
    rm -rf system apt.calls
    mkdir system
    for program in bash env grep cat; do ln -s "$(command -v "$program")" system/; done
    for program in "$@"; do
        case $program in
        dpkg-query) echo "[[ \" \$ABSENT \" == *\" \${*: -1} \"* ]] || echo installed" ;;
        apt-get) echo "echo \"\$*\" >>'$work/apt.calls'" ;;
        sudo) echo 'exec "$@"' ;;
        esac | sed '1i #!/usr/bin/env bash' >"system/$program"
        chmod +x "system/$program"
    done
}

install_deps() {
    ABSENT=$1 PATH=$work/system "$LINELIGHT_SOURCE/deploy/install-deps" "${@:2}"
}

debian=(dpkg-query apt-get sudo pkg-config curl)

installs_nothing_twice() {
    make_system "${debian[@]}"
    install_deps "" build && [[ ! -e apt.calls ]]
}

installs_what_is_missing() {
    make_system "${debian[@]}"
    install_deps "libcsv-dev libcmocka-dev" build &&
        same "$(sed -n 's/.* install .*--no-remove //p' apt.calls)" libcsv-dev
}

leaves_other_node_alone() {
    make_system "${debian[@]}" git
    same "$(install_deps "nodejs npm" --list lint | xargs)" "nodejs npm" || return
    make_system "${debian[@]}" git node npm
    same "$(install_deps "nodejs npm" --list lint)" ""
}

lists_without_apt() {
    make_system
    install_deps "" build 2>listed && grep libmicrohttpd-dev listed
}

refuses_unknown_set() {
    make_system "${debian[@]}"
    install_deps libcsv-dev tset
    same $? 2 && [[ ! -e apt.calls ]]
}

check "install-deps leaves a complete system alone" installs_nothing_twice
check "install-deps installs only what the set lacks" installs_what_is_missing
check "install-deps asks for Node.js only where it is absent" leaves_other_node_alone
check "install-deps lists the packages where there is no apt-get" lists_without_apt
check "install-deps refuses an unknown set" refuses_unknown_set

names_missing_library() {
    mkdir bare
    ! (cd bare && PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$PWD "$LINELIGHT_SOURCE/configure") \
        2>refusal && grep 'libmicrohttpd is missing: install libmicrohttpd-dev' refusal
}

names_old_library() {
    mkdir old
    printf 'Name: old\nDescription: old\nVersion: 0.9.62\n' >old/libmicrohttpd.pc
    ! (cd old && PKG_CONFIG_PATH=$PWD "$LINELIGHT_SOURCE/configure") 2>refusal &&
        grep 'libmicrohttpd is too old: install libmicrohttpd-dev 0.9.75 or later' refusal
}

check "configure names a missing library and its package" names_missing_library
check "configure names the least version of a library" names_old_library

start_quickstart() {
    start quick env LINELIGHT_BUILD="${LINELIGHT%/*}" LINELIGHT_DB="$work/quick.db" \
        "$LINELIGHT_SOURCE/deploy/quickstart" "$@" && eventually grep --quiet Ctrl-C quick.out
}

# fleet_is CONDITION: of its description, in jq.
fleet_is() {
    curl -fsS "${url[quick]}/v1/datasets/fleet" | jq --exit-status "$1"
}

# Every process that quickstart starts inherits the lock, and so has ended once that is free.
fleet_grows_and_stops() {
    local began=$EPOCHSECONDS
    { flock 9 && start_quickstart; } 9>quick.lock || return
    fleet_is ".live and .retain == 600 and .lines == 300 and .time_range[1] >= $began - 2 and
        [.attributes[].name] == [\"role\", \"rack\"]" || return
    eventually fleet_is ".time_range[1] >= $EPOCHSECONDS + 1" || return
    fleet_is '.points >= 300 * 300 and .points <= 300 * 301' || return
    stop quick && flock --timeout 30 quick.lock true && ! grep 'fleet/points' quick.log
}

quickstart_runs_with_a_token() {
    (umask 077 && echo a-token-of-the-tests >quick.token)
    start_quickstart --token-file "$work/quick.token" || return
    grep 'does not grow.*token' quick.log && ! grep fleet quick.out &&
        curl -fsS -o /dev/null "${url[quick]}/v1/datasets/lanes" && stop quick
}

quickstart_works() {
    local address
    start_quickstart || return
    grep '^  http' quick.out >addresses || return
    while read -r address; do
        curl -fsS -o /dev/null "$address" || return
    done <addresses
    grep '^  ' quick.out | grep -v '^  http' | bash -ex || return
    same "$(head -c 4 mine.png | tail -c 3)" PNG && stop quick
}

needs_set build
needs jq
check "quickstart's fleet grows, and nothing outlives the daemon" fleet_grows_and_stops
check "quickstart's fleet goes on after a second start" fleet_grows_and_stops
check "every URL and command that quickstart prints works" quickstart_works
check "quickstart says so where the daemon refuses the fleet" quickstart_runs_with_a_token

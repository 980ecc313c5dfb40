#!/usr/bin/env bash
# The installed program, the release tarball, the Debian package and the systemd unit.
# shellcheck source=tests/deploy/lib.sh
. "$LINELIGHT_SOURCE/tests/deploy/lib.sh"
needs curl strace
build=${LINELIGHT%/*}

# Uploads, ranks and draws with the program under this prefix, and records its system calls.
does_the_job() {
    local program=$1/bin/linelight dataset route
    rm -f job.db*
    "$program" sample lanes lines=200 >lanes.csv || return
    start job strace --daemonize --follow-forks --output=calls "$program" serve --db job.db || return
    dataset=${url[job]}/v1/datasets/lanes
    curl -fsS -T lanes.csv "$dataset" || return
    for route in tiles/2/1/1.png figure.png ranking.csv ../../../openapi.json ../../../; do
        curl -fsS -o /dev/null "$dataset/$route" || return
    done
    curl -fsS -o served.png "$dataset/render.png" && stop job || return
    eventually grep --quiet "^${pid[job]} .*exited with 0" calls || return
    "$LINELIGHT" render lanes.csv -o expected.png && cmp served.png expected.png
}

ignores_checkout() {
    grep --quiet job.db calls && ! grep -F -e "$LINELIGHT_SOURCE/" -e "$build/" calls
}

check "make install takes another prefix" make -C "$build" install prefix="$work/prefix"
check "the installed program uploads, ranks and draws" does_the_job "$work/prefix"
check "it touches no file of the checkout" ignores_checkout

tarball_is_whole() {
    git -C "$LINELIGHT_SOURCE" ls-files | grep -Ev '(^|/)\.' | sort >tracked
    tar --list --file="$tarball" | cut -d/ -f2- | sort >packed
    same "$(comm -23 tracked packed)" ""
}

tarball=$build/$(make --silent -C "$build" print-distdir).tar.gz
check "make dist makes the tarball" make -C "$build" dist
if git -C "$LINELIGHT_SOURCE" ls-files --error-unmatch configure.ac >/dev/null 2>&1; then
    check "the tarball holds every file of the repository" tarball_is_whole
else
    echo "ok the tarball holds every file of the repository # SKIP lacks git-clone"
fi

package_is_whole() {
    local file
    dpkg-deb --raw-extract linelight_*.deb root || return
    for file in usr/bin/linelight-publish usr/share/man/man1/linelight.1.gz etc/default/linelight \
        usr/share/doc/linelight/{docs/operating.md,examples/nginx.conf} DEBIAN/postinst; do
        ls "root/$file" || return
    done
    grep '^Depends:.*libmicrohttpd' root/DEBIAN/control
}

needs_set package
check "the tarball builds into a Debian package" \
    env DEB_BUILD_OPTIONS='noopt noautodbgsym' DEB_CFLAGS_STRIP=-g \
    "$LINELIGHT_SOURCE/deploy/build-deb" "$work" "$tarball"
check "the package has its settings, manual and dependencies" package_is_whole
check "its program, unpacked elsewhere, uploads, ranks and draws" does_the_job "$work/root/usr"
check "nor does that touch a file of the checkout" ignores_checkout

# systemd-analyze only warns of an unknown setting, so any output is a failure.
unit_is_valid() {
    find root -name '*.service' -exec sed "s|/usr/bin/linelight|$work/root&|" {} + >linelight.service
    systemd-analyze verify --man=no "$work/linelight.service" >findings 2>&1 &&
        ! grep linelight findings
}

# The system calls in these groups, and in the groups that they name.
expand() {
    local name
    for name in "$@"; do
        if [[ $name == @* ]]; then
            # shellcheck disable=SC2046 # a word each
            expand $(systemd-analyze syscall-filter "$name" | awk 'NR > 1 && $1 != "#"')
        else
            echo "$name"
        fi
    done
}

# shellcheck disable=SC2046 # a word each
filter_allows_the_job() {
    expand $(sed -n 's/^SystemCallFilter=@/@/p' linelight.service) | sort -u >allowed
    expand $(sed -n 's/^SystemCallFilter=~//p' linelight.service) | sort -u >denied
    # As root, which the service is not, SQLite gives its files the owner of the database.
    sed -nE 's/^[0-9]+ +([a-z0-9_]+)\(.*/\1/p' calls | grep -vx fchown | sort -u >used
    grep -q accept used && same "$(comm -23 allowed denied | comm -13 - used)" ""
}

needs systemd-analyze
check "systemd-analyze verify passes the unit" unit_is_valid
check "the unit's exposure is at most 1.5 of 10" \
    systemd-analyze security --offline=true --threshold=15 "$work/linelight.service"
check "the unit's filter allows each system call of that job" filter_allows_the_job

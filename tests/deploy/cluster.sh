#!/usr/bin/env bash
# A writer and two replicas behind real nginx, with deploy/nginx.conf and linelight-publish.
# shellcheck source=tests/deploy/lib.sh
. "$LINELIGHT_SOURCE/tests/deploy/lib.sh"
needs curl nginx

host=maps.example.org
site=http://localhost/v1/datasets
write_token=writer-0123456789abcdef
read_token=reader-0123456789abcdef
echo "$write_token" >write-token
echo "$read_token" >read-token
for seed in 1 2; do "$LINELIGHT" sample lanes lines=300 seed=$seed >"lanes$seed.csv"; done

via_nginx() {
    curl -sS --unix-socket nginx.socket --header "Host: $host" "$@"
}

status_of() {
    via_nginx --output /dev/null --write-out '%{http_code}' "$@"
}

cache_status() {
    via_nginx --fail --output /dev/null --dump-header - "$@" | sed -n 's/^X-Cache: \(.*\)\r/\1/p'
}

upload() {
    status_of --header "Authorization: Bearer $write_token" --upload-file "$2" "$site/$1"
}

# The ETag and a checksum of what a daemon, or nginx, gives for a route.
fingerprint() {
    local fetch=(via_nginx "$site/$2")
    [[ $1 == nginx ]] || fetch=(curl -sS "${url[$1]}/v1/datasets/$2")
    "${fetch[@]}" --fail --output body --dump-header - | grep -i '^etag' && cksum <body
}

# agree ROUTE SERVER...: each gives what the writer gives.
agree() {
    local expected server
    expected=$(fingerprint writer "$1") || return
    for server in "${@:2}"; do same "$(fingerprint "$server" "$1")" "$expected" || return; done
}

# shellcheck disable=SC2016 # $1 is the replica's file
publish() {
    "$LINELIGHT_SOURCE/deploy/linelight-publish" --db writer.db \
        --reload 'if [ -e "$1.pid" ]; then kill -HUP "$(cat "$1.pid")"; fi' "$@"
}

# Only the addresses and paths differ from the configuration that is shipped.
write_configuration() {
    sed -e "s|127.0.0.1:8080 |${url[writer]#http://} |" -e "s|127.0.0.1:8081 |${url[a]#http://} |" \
        -e "s|127.0.0.1:8082 |${url[b]#http://} |" -e "s|listen 80;|listen unix:$work/nginx.socket;|" \
        -e "s|/var/lib/nginx/|$work/cache-|" -e "s|/var/log/nginx/|$work/nginx-|" \
        "$LINELIGHT_SOURCE/deploy/nginx.conf" >site.conf
    cat >nginx.conf <<END
daemon off; pid nginx.pid; error_log nginx-error.log; events {}
$( ((EUID)) || echo 'user root;')
http {
    access_log nginx-access.log;
    $(printf '%s_temp_path temp; ' client_body proxy fastcgi uwsgi scgi)
    include site.conf;
}
END
}

start_cluster() {
    local name serve=("$LINELIGHT" serve --public-url "http://$host" "$@")
    rm -rf ./*.pid cache-*
    start writer "${serve[@]}" --db writer.db --token-file write-token && publish a.db b.db || return
    for name in a b; do
        start $name "${serve[@]}" --db $name.db --read-only || return
        echo "${pid[$name]}" >$name.db.pid
    done
    write_configuration
    nginx -p "$work" -c nginx.conf -e stderr -t && rm -f nginx.pid nginx.socket || return
    nginx -p "$work" -c nginx.conf -e stderr &
    pid[nginx]=$!
    eventually test -s nginx.pid
}

# The daemons that nginx tried for the last requests.
upstreams() {
    via_nginx --output /dev/null http://localhost/metrics # once this is answered, they are logged
    grep -v /metrics nginx-linelight.log | tail -n "$1" | sed 's/.* upstream="\([^"]*\)".*/\1/'
}

writes_go_to_writer() {
    same "$(status_of --upload-file lanes1.csv "$site/ships")" 401 &&
        same "$(upload ships lanes1.csv)" 201 && same "$(upstreams 1)" "${url[writer]#http://}"
}

unpublished_comes_from_writer() {
    ! fingerprint a ships/render.png && agree ships/render.png nginx &&
        same "$(status_of "$site/absent")" 404
}

replicas_take_it_up() {
    publish a.db b.db && eventually agree ships/render.png a b nginx &&
        agree ships/tiles/3/3/3.png a b nginx && agree 'ships/render.png?clusters=3&phi=auto' a b
}

ground_keeps_its_replica() {
    via_nginx --fail --output /dev/null "$site/ships/tiles/4/6/6.png?mu=0.[1-9]" &&
        same "$(upstreams 9 | sort -u | wc -l)" 1 &&
        via_nginx --fail --output /dev/null "$site/ships/tiles/5/[0-31]/12.png" &&
        same "$(upstreams 32 | sort -u)" "$(printf '%s\n' "${url[a]#*//}" "${url[b]#*//}" | sort)"
}

long_requests_get_through() {
    same "$(status_of --cookie "a=$(printf '%016000d' 0)" \
        "$site/ships/tiles/3/3/1.png?_=$(printf '%016000d' 0)")" 200
}

# nginx has one limit for a daemon that does not answer, and another for one that does not read.
queued_uploads_may_wait() {
    same "$(sed -n 's/^ *proxy_send_timeout \([^;]*\);.*/\1/p' site.conf)" \
        "$(sed -n 's/^ *proxy_read_timeout \([^;]*\);.*/\1/p' site.conf)"
}

tiles_are_cached() {
    local tile=$site/ships/tiles/3/3/2.png
    same "$(cache_status "$tile")" MISS && eventually is_hit "$tile" &&
        same "$(cache_status "$tile?mu=1")" MISS
}

is_hit() {
    [[ $(cache_status "$1") == HIT ]]
}

replacement_arrives() {
    local before
    before=$(fingerprint nginx ships/tiles/3/3/3.png) && same "$(upload ships lanes2.csv)" 200 &&
        same "$(fingerprint nginx ships/tiles/3/3/3.png)" "$before" && publish a.db b.db &&
        eventually agree ships/tiles/3/3/3.png a b nginx &&
        [[ $(fingerprint nginx ships/tiles/3/3/3.png) != "$before" ]]
}

# Reads 32 tiles at a time, past nginx's cache, and compares each with the writer's.
read_until_told() {
    local round=0 tiles='ships/tiles/5/[9-16]/[10-13].png'
    curl -fsS --create-dirs --output 'expected/#1-#2' "${url[writer]}/v1/datasets/$tiles" || return
    while [[ ! -e enough ]] && ((++round <= 2000)); do
        rm -rf got
        via_nginx --fail --parallel --parallel-immediate --no-progress-meter --create-dirs \
            --output 'got/#1-#2' "$site/$tiles?_=$BASHPID-$round" && diff -r expected got || return
        echo >>rounds
    done
}

has_done_rounds() {
    ! kill -0 "$1" 2>/dev/null || (($(wc -l <rounds) >= $2))
}

# Runs a command in the middle of a load, in which every read must succeed.
under_load() {
    local load status
    rm -f enough && : >rounds
    read_until_told &
    load=$!
    eventually has_done_rounds $load 2 && "$@" &&
        eventually has_done_rounds $load $(($(wc -l <rounds) + 3))
    status=$?
    touch enough
    wait $load && return $status
}

publish_another() {
    same "$(upload more lanes1.csv)" 201 && publish a.db b.db && eventually agree more/render.png a b
}

crash() {
    kill -KILL "${pid[$1]}"
    wait "${pid[$1]}"
    same $? 137
}

# A stand-in for ssh that runs the command here, as the shell at the other end would.
publishes_over_ssh() {
    mkdir -p bin "far 'away'"
    # shellcheck disable=SC2016
    printf '#!/bin/sh\n[ "$2" = replica ] && exec sh -c "$3"\n' >bin/ssh
    chmod +x bin/ssh
    PATH=$work/bin:$PATH publish "down:c.db" "replica:far 'away'/\$c.db"
    same $? 1 && same "$(ls "far 'away'")" "\$c.db" && [[ ! -e c.db ]] &&
        start far "$LINELIGHT" serve --read-only --db "far 'away'/\$c.db" &&
        agree ships/render.png far && stop far
}

spares_the_writer() {
    local inode
    inode=$(stat --format=%i writer.db)
    ! publish writer.db && same "$(stat --format=%i writer.db)" "$inode"
}

check "nginx -t passes, and the cluster starts" start_cluster
((failures == 0)) || exit
check "uploads go to the writer, and need its token" writes_go_to_writer
check "the writer serves a dataset that is not yet published" unpublished_comes_from_writer
check "once it is, replicas give the same pixels and ETags" replicas_take_it_up
check "a tile stays with one replica, and tiles are spread over both" ground_keeps_its_replica
check "nginx caches tiles, each style apart" tiles_are_cached
check "the longest URLs and cookies get through" long_requests_get_through
check "an upload may wait to be read as long as for its answer" queued_uploads_may_wait
check "metrics are not public" same "$(status_of http://localhost/metrics)" 403
check "a replacement reaches clients when it is published" replacement_arrives
check "publishing works through ssh, and goes on past a failure" publishes_over_ssh
check "publishing refuses to overwrite the writer's database" spares_the_writer
check "a new snapshot under load fails no read" under_load publish_another
check "killing a replica under load fails no read" under_load crash a
check "nor does killing the last one" under_load crash b
stop nginx
stop writer

protected_is_not_shared() {
    local tile=$site/ships/tiles/3/3/3.png
    same "$(status_of --header "Authorization: Bearer $read_token" "$tile")" 200 &&
        same "$(status_of "$tile?token=$read_token")" 200 &&
        same "$(status_of "$tile?%74oken=$read_token")" 200 &&
        same "$(status_of "$tile")" 401 && same "$(find cache-linelight -type f)" ""
}

# nginx has most to say when its upstreams fail.
no_token_is_logged() {
    local tile="$site/ships/tiles/3/3/3.png?token=$read_token"
    crash a && crash b && same "$(status_of --referer "$tile" "$tile")" 200 &&
        stop writer && same "$(status_of "$tile")" 502 && stop nginx &&
        grep ' 502 ' nginx-linelight.log && ! grep -e "$read_token" -e "$write_token" ./*.log
}

check "the cluster starts with a read token" start_cluster --read-token-file read-token
check "protected tiles are neither stored nor shared" protected_is_not_shared
check "no log holds a token, even when daemons fail" no_token_is_logged

#!/bin/sh
# Usage: embed.sh FILE... >embedded.inc
# Writes the files as C arrays, with the table that assets.c searches. It needs POSIX tools only.
set -eu

type_of() {
    case $1 in
    *.html) echo 'text/html; charset=utf-8' ;;
    *.css) echo 'text/css; charset=utf-8' ;;
    *.js) echo 'text/javascript; charset=utf-8' ;;
    *.svg) echo 'image/svg+xml' ;;
    *)
        echo "embed.sh: no content type is known for $1" >&2
        return 1
        ;;
    esac
}

path_of() {
    case ${1##*/} in
    index.html) echo / ;;
    leaflet.min.js) echo /viewer/leaflet.js ;;
    *) echo "/viewer/${1##*/}" ;;
    esac
}

number=0
for file; do
    number=$((number + 1))
    bytes=$(od -An -v -tu1 "$file")
    echo "static const unsigned char file_${number}[] = {"
    echo "$bytes" | sed 's/ *\([0-9][0-9]*\)/\1,/g'
    echo '};'
done

echo 'static const Asset assets[] = {'
number=0
for file; do
    number=$((number + 1))
    type=$(type_of "$file")
    etag=$(cksum <"$file" | sed 's/[^0-9][^0-9]*/-/')
    printf '    {"%s", "%s", "\\"%s\\"", file_%d, sizeof file_%d},\n' \
        "$(path_of "$file")" "$type" "$etag" "$number" "$number"
done
echo '};'

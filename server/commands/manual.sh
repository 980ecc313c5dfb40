#!/bin/sh
# Usage: manual.sh PROGRAM TEMPLATE VERSION
# Prints the man page. Its lists of options and parameters come from the program's own help.
set -eu

serve=$("$1" serve --help)
parameters=$("$1" help parameters)

# Turns rows of "  NAME [VALUE]  text", whose text may go on in further rows, into paragraphs.
tagged() {
    printf '%s\n' "$1" | sed -n -E '
        /^  /!d
        s/\\/\\e/g
        s/-/\\-/g
        s/^  ([^ ]+( [A-Z:]{2,}| N)?) +/.TP\n.B \1\n\\\&/
        s/^ +/\\\&/
        p'
}

sed "s/@VERSION@/$3/" "$2" | while IFS= read -r line; do
    case $line in
    @SERVE@) tagged "$serve" ;;
    @PARAMETERS@) tagged "$parameters" ;;
    *) printf '%s\n' "$line" ;;
    esac
done

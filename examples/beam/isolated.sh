#!/bin/sh
# isolated.sh [COMMAND [ARG...]]
#
# Runs COMMAND in a new network namespace that has nothing but loopback, because
# Prism's job server listens on every interface. Nothing can be downloaded in
# there, so build first. With no COMMAND, builds this example and runs it.
#
# Needs Linux, unshare (util-linux) and ip (iproute2).
set -eu

if [ $# -eq 0 ]; then
	built=$(mktemp -d)
	trap 'rm -rf "$built"' EXIT
	trap 'exit 130' HUP INT TERM
	go build -C "$(dirname "$0")" -o "$built/beam" .
	sh "$0" "$built/beam"
	exit
fi

isolate() {
	# Anyone but root needs a user namespace to own the network one.
	[ "$(id -u)" -eq 0 ] || set -- --user --map-root-user "$@"
	unshare --net "$@"
}
up='PATH=$PATH:/usr/sbin:/sbin ip link set lo up'

if ! isolate sh -c "$up"; then
	echo "isolated.sh: cannot make a network namespace with loopback here, so $1 was not run" >&2
	exit 1
fi
isolate sh -c "$up"' && exec "$@"' isolated.sh "$@"

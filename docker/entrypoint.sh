# Runs the fesolve command, or `python`, `dask` or `mpiexec` with their own arguments.
set -e
owner=$(stat -c %u .)
if [ "$(id -u)" = 0 ] && [ "$owner" != 0 ]; then
    # Root would leave results that the folder's owner cannot remove.
    exec setpriv --reuid "$owner" --regid "$(stat -c %g .)" --clear-groups /bin/sh "$0" "$@"
fi
[ -w "${HOME:-/}" ] || export HOME=/tmp
export USER="${USER:-fesolve}"  # for libraries that ask the name of a user id that has none
case ${1:-} in
    python | dask | mpiexec) exec "$@" ;;
    *) exec fesolve "$@" ;;
esac

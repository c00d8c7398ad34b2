# Runs the fesolve command, or `python`, `notebook`, `dask` or `mpiexec` with their own arguments.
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
    # It listens on all the container's addresses, or no port could be published. Its token guards it.
    notebook) shift && exec jupyter lab --ip 0.0.0.0 --no-browser --allow-root "$@" ;;
    *) exec fesolve "$@" ;;
esac

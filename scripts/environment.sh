# Sourced by the scripts beside it, with $root set to the checkout.
# Makes the environment of environment.yml on first use, then activates it.

cache=${FESOLVE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fesolve}
case $cache in /*) ;; *) cache=$PWD/$cache ;; esac
prefix=$cache/env-$(tr -d '\r' <"$root/environment.yml" | cksum | cut -d' ' -f1)

# Readers of file formats, which pip adds to the conda environment, also to one that exists.
readers="nptdms pyuff xlrd"
readers_tried="$prefix/.tried $readers"

create_environment() {
    echo "fesolve: installing DOLFINx, Gmsh and the rest into $prefix (once; about 5 GB, a few minutes)"
    rm -rf "$prefix"
    set -f  # the specifications hold asterisks
    specs=$(tr -d '\r' <"$root/environment.yml" | sed -n '/^dependencies:/,$s/^ *- *\([^ #]*\).*/\1/p')
    for tool in micromamba mamba "${CONDA_EXE:-conda}" python3; do
        command -v "$tool" >/dev/null && break
    done
    if [ "$tool" = python3 ]; then
        python3 "$root/scripts/install_with_rattler.py" "$prefix" $specs
    else
        "$tool" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge $specs
    fi && touch "$prefix/.complete"
}

# Everything else works without the readers, so a failure is told once and is not fatal.
add_readers() {
    "$prefix/bin/python" -I -m pip install --quiet --retries 1 --disable-pip-version-check \
        --root-user-action ignore $readers ||
        echo "fesolve: TDMS, UFF and xls files need: fesolve python -m pip install $readers"
    touch "$readers_tried"
}

# The lock is a folder, since mkdir is atomic on every file system and needs no flock. Its holder
# writes a new heartbeat into it each second. A lock whose heartbeat has stopped is taken over.
lock=$cache/installing
patience=30  # seconds without a heartbeat

take_lock() {
    last_beat= silent=0 told=
    until mkdir "$lock" 2>/dev/null; do
        [ -n "$told" ] || echo "fesolve: waiting for another call to finish the set-up in $cache"
        told=yes
        beat=$(cat "$lock/beat" 2>/dev/null) || beat=none
        if [ "$beat" = "$last_beat" ]; then silent=$((silent + 1)); else silent=0; fi
        last_beat=$beat
        if [ "$silent" -ge "$patience" ]; then
            # Of several waiting calls, only one can make this folder.
            mkdir "$lock/after-$beat" 2>/dev/null && return 0
            [ "$silent" -lt $((2 * patience)) ] || return 1
        fi
        sleep 1
    done
}

keep_beating() {
    count=0
    while kill -0 $$ 2>/dev/null && echo "$$-$count" >"$lock/beat"; do
        count=$((count + 1))
        sleep 1
    done
}

set_up() (
    mkdir -p "$cache" && [ -w "$cache" ] && take_lock || exit 1
    keep_beating >/dev/null 2>&1 &
    heart=$!
    trap 'kill "$heart" 2>/dev/null; wait "$heart" 2>/dev/null || :; rm -rf "$lock"' EXIT
    trap 'exit 1' HUP INT TERM
    # Another call may have done either step while this one waited.
    [ -e "$prefix/.complete" ] || create_environment || exit 1
    [ -e "$readers_tried" ] || add_readers
)

if [ ! -e "$prefix/.complete" ]; then
    set_up >&2 </dev/null || {
        echo "fesolve: the set-up in $cache failed. Mend the cause and call again; FESOLVE_CACHE chooses another folder." >&2
        exit 1
    }
elif [ ! -e "$readers_tried" ] && [ -w "$prefix" ]; then
    set_up >&2 </dev/null || :
fi

unset PYTHONHOME
# Compiling afresh would double a short command's time, so the cache takes what the checkout may not.
if [ -n "${PYTHONDONTWRITEBYTECODE:-}" ]; then
    unset PYTHONDONTWRITEBYTECODE
    export PYTHONPYCACHEPREFIX="${PYTHONPYCACHEPREFIX:-$cache/bytecode}"
fi
export CONDA_PREFIX="$prefix" PATH="$prefix/bin:$PATH" PYTHONNOUSERSITE=1
export PYTHONPATH="$root${PYTHONPATH:+:$PYTHONPATH}"
export FI_PROVIDER="${FI_PROVIDER:-tcp}"  # spares MPI a slow search for network cards

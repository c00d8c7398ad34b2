# Sourced by the scripts beside it, with $root set to the checkout.
# Makes the environment of environment.yml on first use, then activates it.

cache=${FESOLVE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fesolve}
case $cache in /*) ;; *) cache=$PWD/$cache ;; esac
prefix=$cache/env-$(tr -d '\r' <"$root/environment.yml" | cksum | cut -d' ' -f1)

create_environment() {
    [ -e "$prefix/.complete" ] && return 0  # another call finished while this one waited
    echo "fesolve: installing DOLFINx, Gmsh and the rest into $prefix (once; about 5 GB, a few minutes)"
    rm -rf "$prefix"
    set -f  # the specifications hold asterisks
    specs=$(sed -n '/^dependencies:/,$s/^ *- *\([^ #]*\).*/\1/p' "$root/environment.yml" | tr -d '\r')
    for tool in micromamba mamba "${CONDA_EXE:-conda}" python3; do
        command -v "$tool" >/dev/null && break
    done
    if [ "$tool" = python3 ]; then
        python3 "$root/scripts/install_with_rattler.py" "$prefix" $specs
    else
        "$tool" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge $specs
    fi && touch "$prefix/.complete"
}

if [ ! -e "$prefix/.complete" ]; then
    mkdir -p "$cache" && (
        if command -v flock >/dev/null; then flock 9; fi
        create_environment
    ) 9>"$cache/install.lock" >&2 </dev/null || {
        echo "fesolve: the set-up failed. Mend the cause above and call again; FESOLVE_CACHE chooses another folder." >&2
        exit 1
    }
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

# shellcheck shell=bash
# Shared by the scripts: installs Debian packages and builds. Sets `root` to the checkout.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(gcc libc6-dev meson ninja-build pkgconf libopenblas-dev liblapacke-dev zlib1g-dev
    libavcodec-dev libavdevice-dev libavfilter-dev libavformat-dev libavutil-dev libsdl2-dev
    libcsv-dev libinih-dev libjson-c-dev libmosquitto-dev libtiff-dev
    libfontconfig-dev libfreetype-dev fonts-dejavu-core libmicrohttpd-dev)

apt_as_root() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
}

# need PACKAGE...: installs those that are missing.
need() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so make sure yourself of: $*" >&2
        return
    fi
    local package missing=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    apt_as_root update >&2
    apt_as_root install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# unpack PACKAGE FOLDER: its files, where installing it would start a server on every address.
unpack() {
    [[ ! -d $2 ]] || return 0
    local work
    work=$(mktemp -d)
    (cd "$work" && { apt-get -qq download "$1" 2>/dev/null ||
        { apt_as_root update && apt-get -qq download "$1"; }; }) >&2
    dpkg-deb --extract "$work"/*.deb "$work/files"
    mkdir -p "$(dirname "$2")"
    mv "$work/files" "$2"
    rm -r "$work"
}

# quietly COMMAND...: shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || { echo "$output" >&2; return 1; }
}

# configure FOLDER [MESON OPTION...]
configure() {
    local folder=$1
    shift
    need "${build_packages[@]}"
    if [[ ! -f $folder/build.ninja ]]; then
        quietly meson setup "$folder" "$root" "$@"
    elif (($#)); then
        quietly meson configure "$folder" "$@"
    fi
}

# build FOLDER [TARGET...]
build() {
    configure "$1"
    echo "Building in $1" >&2
    quietly ninja -C "$@"
}

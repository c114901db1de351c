# shellcheck shell=bash
# launch NAME [ARGUMENT...]: runs NAME.py of this folder. Needs scripts/common.sh.
launch() {
    need ffmpeg fonts-dejavu-core python3 python3-gi gir1.2-gst-rtsp-server-1.0 \
        gstreamer1.0-plugins-base gstreamer1.0-plugins-good
    [[ -n ${SUNDER:-} ]] || build "${root:?}/build" sunder
    SUNDER=$(realpath "${SUNDER:-$root/build/sunder}") FOOTAGE=${FOOTAGE:-$root/build/footage} \
        exec /usr/bin/python3 -B "$root/bench/quick/$1.py" "${@:2}"
}

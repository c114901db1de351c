video_deps = [core_dep]
foreach name, version : { # those of FFmpeg 5.1, and libtiff
  'libavcodec': '59.37', 'libavdevice': '59.7', 'libavfilter': '8.44', 'libavformat': '59.27',
  'libavutil': '57.28', 'libtiff-4': '4.1',
}
  video_deps += dependency(name, version: '>= ' + version, include_type: 'system')
endforeach

fonts = [dependency('fontconfig', include_type: 'system'), dependency('freetype2', include_type: 'system')]
sdl = dependency('sdl2', version: '>= 2.0.16', required: get_option('preview'), include_type: 'system')

video = static_library('sunder-video',
  'address.c', 'convert.c', 'error.c', 'file.c', 'file_path.c', 'filter_chain.c', 'frame.c',
  'kept_decoder.c', 'layers.c', 'levels.c', 'packet_history.c', 'queue.c', 'secrets.c',
  'sequence.c',

  'read/connection.c', 'read/decoder.c', 'read/demuxer.c', 'read/demuxer_open.c', 'read/folder.c',
  'read/hardware.c', 'read/hxvs.c', 'read/images.c', 'read/own_format.c', 'read/packet_timer.c',
  'read/receiver.c', 'read/repeats.c', 'read/sampler.c', 'read/skimmer.c', 'read/source.c',
  'read/stretch.c', 'read/swell.c',
  'read/tiff_layout.c', 'read/tiff_page.c', 'read/tiff_stack.c', 'read/timeline.c',
  'read/url_kind.c',

  'write/encoder.c', 'write/excerpt.c', 'write/extradata.c', 'write/jpeg.c', 'write/muxer.c',
  'write/sink.c', 'write/sound.c', 'write/stream_copy.c',

  'draw/font.c', 'draw/paint.c',

  sdl.found() ? 'preview/preview.c' : 'preview/no_preview.c',
  dependencies: [video_deps, fonts, sdl],
)
video_dep = declare_dependency(link_with: video, dependencies: video_deps)

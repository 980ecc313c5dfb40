# Of the sources below, only these are compiled again for each further instruction set:
# see engine/simd/simd.h.
vector_kernels = \
	engine/geometry/kernels.c \
	engine/anomaly/common/kernels.c \
	engine/anomaly/series/kernels.c \
	engine/anomaly/tracks/kernels.c \
	engine/density/kernels.c \
	engine/normals/kernels.c \
	engine/lighting/kernels.c \
	engine/colour/kernels.c
if HAVE_X86
noinst_LIBRARIES += libavx2.a libavx512.a
libavx2_a_SOURCES = $(vector_kernels)
libavx2_a_CPPFLAGS = $(AM_CPPFLAGS) -DSIMD_AVX2
libavx512_a_SOURCES = $(vector_kernels)
libavx512_a_CPPFLAGS = $(AM_CPPFLAGS) -DSIMD_AVX512
libengine_a_LIBADD = $(libavx2_a_OBJECTS) $(libavx512_a_OBJECTS)
else
if HAVE_ARM
noinst_LIBRARIES += libneon.a
libneon_a_SOURCES = $(vector_kernels)
libneon_a_CPPFLAGS = $(AM_CPPFLAGS) -DSIMD_NEON
libengine_a_LIBADD = $(libneon_a_OBJECTS)
endif
endif
# Automake finds these itself only for the libraries whose names sort before this one's.
libengine_a_DEPENDENCIES = $(libengine_a_LIBADD)

# The stages, each of which uses only those before it.
libengine_a_SOURCES += \
	engine/base/aligned.c engine/base/aligned.h \
	engine/base/clock.h \
	engine/base/cpu.c engine/base/cpu.h \
	engine/base/error.c engine/base/error.h \
	engine/base/job.c engine/base/job.h \
	engine/base/memo.c engine/base/memo.h \
	engine/base/minmax.h \
	engine/base/pool.c engine/base/pool.h \
	engine/base/priority.c engine/base/priority.h \
	engine/base/random.h \
	engine/base/serial.c engine/base/serial.h \
	engine/base/sort.c engine/base/sort.h
libengine_a_SOURCES += \
	engine/simd/affine.h \
	engine/simd/avx2.h \
	engine/simd/avx512.h \
	engine/simd/compare.h \
	engine/simd/dispatch.h \
	engine/simd/neon.h \
	engine/simd/plain.h \
	engine/simd/set_lanes.h \
	engine/simd/simd.h
libengine_a_SOURCES += \
	engine/geometry/bounds_kernel.h \
	engine/geometry/crossing.c engine/geometry/crossing.h \
	engine/geometry/cutting.c engine/geometry/cutting.h \
	engine/geometry/entry.h \
	engine/geometry/excerpt.c engine/geometry/excerpt.h \
	engine/geometry/index.c engine/geometry/index.h \
	engine/geometry/index_kernel.h \
	engine/geometry/indexing.c engine/geometry/indexing.h \
	engine/geometry/kernels.c engine/geometry/kernels.h \
	engine/geometry/likeness.c engine/geometry/likeness.h \
	engine/geometry/lines.c engine/geometry/lines.h \
	engine/geometry/long_series.c engine/geometry/long_series.h \
	engine/geometry/long_series_kernel.h \
	engine/geometry/longitude.c engine/geometry/longitude.h \
	engine/geometry/mask.c engine/geometry/mask.h \
	 engine/geometry/open_pixels.h \
	engine/geometry/pixels.c engine/geometry/pixels.h \
	engine/geometry/points_kernel.h \
	engine/geometry/query.c engine/geometry/query.h \
	engine/geometry/raster.c engine/geometry/raster.h \
	engine/geometry/raster_kernel.h \
	engine/geometry/rounds.c engine/geometry/rounds.h \
	engine/geometry/run_keys.h \
	engine/geometry/runs.c engine/geometry/runs.h \
	engine/geometry/scene.c engine/geometry/scene.h \
	engine/geometry/scene_source.h \
	engine/geometry/segments.c engine/geometry/segments.h \
	engine/geometry/segments_kernel.h \
	engine/geometry/spans.h \
	engine/geometry/sweep.c engine/geometry/sweep.h \
	engine/geometry/sweep_kernel.h \
	engine/geometry/sweep_state.h \
	engine/geometry/tube.c engine/geometry/tube.h \
	engine/geometry/tube_kernel.h \
	engine/geometry/view.c engine/geometry/view.h \
	engine/geometry/window.c engine/geometry/window.h
libengine_a_SOURCES += \
	engine/drawing/clustering.c engine/drawing/clustering.h \
	engine/drawing/drawing.h \
	engine/drawing/layer.c engine/drawing/layer.h \
	engine/drawing/ranking.c engine/drawing/ranking.h \
	engine/drawing/style.h
libengine_a_SOURCES += \
	engine/outlierness/agreement.c engine/outlierness/agreement.h \
	engine/outlierness/bands.c engine/outlierness/bands.h \
	engine/outlierness/coverage.c engine/outlierness/coverage.h \
	engine/outlierness/grid.c engine/outlierness/grid.h \
	engine/outlierness/influence.c engine/outlierness/influence.h \
	engine/outlierness/kernels.c engine/outlierness/kernels.h \
	engine/outlierness/kernels_avx2.c \
	engine/outlierness/kernels_avx512.c \
	engine/outlierness/kernels_bytes.h \
	engine/outlierness/kernels_neon.c \
	engine/outlierness/kernels_plain.h \
	engine/outlierness/kernels_vector.h \
	engine/outlierness/neighbors.c engine/outlierness/neighbors.h \
	engine/outlierness/order.c engine/outlierness/order.h \
	engine/outlierness/outlierness.c engine/outlierness/outlierness.h \
	engine/outlierness/packed_pixels.h \
	engine/outlierness/patches.h \
	engine/outlierness/pixel_cache.c engine/outlierness/pixel_cache.h \
	engine/outlierness/similar.c engine/outlierness/similar.h \
	engine/outlierness/similarity.c engine/outlierness/similarity.h \
	engine/outlierness/vicinity.c engine/outlierness/vicinity.h
libengine_a_SOURCES += \
	engine/anomaly/common/course.c engine/anomaly/common/course.h \
	engine/anomaly/common/detector.h \
	engine/anomaly/common/finding.h \
	engine/anomaly/common/kernels.c engine/anomaly/common/kernels.h \
	engine/anomaly/common/nearest.c engine/anomaly/common/nearest.h \
	engine/anomaly/common/quantile.c engine/anomaly/common/quantile.h \
	engine/anomaly/common/references.h \
	engine/anomaly/common/stretch.c engine/anomaly/common/stretch.h
libengine_a_SOURCES += \
	engine/anomaly/series/axes.c engine/anomaly/series/axes.h \
	engine/anomaly/series/comparison.c engine/anomaly/series/comparison.h \
	engine/anomaly/series/distance.c engine/anomaly/series/distance.h \
	engine/anomaly/series/episode.c engine/anomaly/series/episode.h \
	engine/anomaly/series/kernels.c engine/anomaly/series/kernels.h \
	engine/anomaly/series/profile.c engine/anomaly/series/profile.h \
	engine/anomaly/series/series.c engine/anomaly/series/series.h \
	engine/anomaly/series/texture.c engine/anomaly/series/texture.h \
	engine/anomaly/series/trend.c engine/anomaly/series/trend.h \
	engine/anomaly/series/windows.c engine/anomaly/series/windows.h
libengine_a_SOURCES += \
	engine/anomaly/tracks/ground.c engine/anomaly/tracks/ground.h \
	engine/anomaly/tracks/kernels.c engine/anomaly/tracks/kernels.h \
	engine/anomaly/tracks/passage.h \
	engine/anomaly/tracks/path.c engine/anomaly/tracks/path.h \
	engine/anomaly/tracks/place.c engine/anomaly/tracks/place.h \
	engine/anomaly/tracks/route.c engine/anomaly/tracks/route.h \
	engine/anomaly/tracks/speed.c engine/anomaly/tracks/speed.h \
	engine/anomaly/tracks/stop.c engine/anomaly/tracks/stop.h \
	engine/anomaly/tracks/tracks.c engine/anomaly/tracks/tracks.h \
	engine/anomaly/tracks/traffic.c engine/anomaly/tracks/traffic.h \
	engine/anomaly/tracks/turning.c engine/anomaly/tracks/turning.h
libengine_a_SOURCES += \
	engine/anomaly/anomaly.c engine/anomaly/anomaly.h \
	engine/anomaly/local.c engine/anomaly/local.h
libengine_a_SOURCES += \
	engine/clusters/assign.c engine/clusters/assign.h \
	engine/clusters/clusters.c engine/clusters/clusters.h \
	engine/clusters/hues.c engine/clusters/hues.h \
	engine/clusters/linkage.c engine/clusters/linkage.h \
	engine/clusters/stored_tree.h \
	engine/clusters/training_set.c engine/clusters/training_set.h \
	engine/clusters/tree.c engine/clusters/tree.h
libengine_a_SOURCES += \
	engine/density/bins.h \
	engine/density/blur_kernel.h \
	engine/density/canvas.c engine/density/canvas.h \
	engine/density/cde.c engine/density/cde.h \
	engine/density/column_weight.c engine/density/column_weight.h \
	engine/density/columns.c engine/density/columns.h engine/density/columns_kernel.h \
	engine/density/count.c engine/density/count.h \
	engine/density/density.c engine/density/density.h \
	engine/density/density_block.h \
	engine/density/direction_kernel.h \
	engine/density/envelope.c engine/density/envelope.h engine/density/envelope_kernel.h \
	engine/density/estimate.h \
	engine/density/histogram.c engine/density/histogram.h \
	engine/density/histogram_kernel.h \
	engine/density/kernels.c engine/density/kernels.h \
	engine/density/peaks.c engine/density/peaks.h \
	engine/density/sampling.c engine/density/sampling.h \
	engine/density/sampling_kernel.h \
	engine/density/scale.c engine/density/scale.h \
	engine/density/scale_kernel.h \
	engine/density/sums.h \
	engine/density/sums_kernel.h
libengine_a_SOURCES += \
	engine/normals/claims.h \
	engine/normals/contributor_block.h \
	engine/normals/contributors.c engine/normals/contributors.h \
	engine/normals/contributors_kernel.h \
	engine/normals/high_frequency_kernel.h \
	engine/normals/kernels.c engine/normals/kernels.h \
	engine/normals/low_frequency_kernel.h \
	engine/normals/nearest_kernel.h \
	engine/normals/priority_rounds.c engine/normals/priority_rounds.h \
	engine/normals/selection.c engine/normals/selection.h \
	engine/normals/structural_map.c engine/normals/structural_map.h \
	engine/normals/structural_map_kernel.h
libengine_a_SOURCES += \
	engine/lighting/codes.h \
	engine/lighting/intensity_kernel.h \
	engine/lighting/kernels.c engine/lighting/kernels.h \
	engine/lighting/light_direction_kernel.h \
	engine/lighting/lights.c engine/lighting/lights.h \
	engine/lighting/scaled_intensity_kernel.h
libengine_a_SOURCES += \
	engine/colour/colormap.c engine/colour/colormap.h \
	engine/colour/composition.c engine/colour/composition.h \
	engine/colour/distortion.c engine/colour/distortion.h \
	engine/colour/highlight.c engine/colour/highlight.h \
	engine/colour/indexed.c engine/colour/indexed.h \
	engine/colour/kernels.c engine/colour/kernels.h \
	engine/colour/lab.c engine/colour/lab.h \
	engine/colour/quantise.c engine/colour/quantise.h \
	engine/colour/recent.c engine/colour/recent.h \
	engine/colour/tables.c engine/colour/tables.h
libengine_a_SOURCES += \
	engine/render/cache_keys.c engine/render/cache_keys.h \
	engine/render/illumination.c engine/render/illumination.h \
	engine/render/layers.c engine/render/layers.h \
	engine/render/pick.c \
	engine/render/render.c engine/render/render.h \
	engine/render/sample.c engine/render/sample.h \
	engine/render/sheets.c engine/render/sheets.h \
	engine/render/survey.c \
	engine/render/view_histogram.c engine/render/view_histogram.h
EXTRA_DIST += engine/colour/make_tables.py

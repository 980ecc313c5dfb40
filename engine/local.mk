libengine_a_SOURCES += \
	engine/buffers.c engine/buffers.h \
	engine/cpu.c engine/cpu.h \
	engine/density/density.c engine/density/density.h \
	engine/density/sums.h \
	engine/density/weights.c engine/density/weights.h \
	engine/error.c engine/error.h \
	engine/geometry/index.c engine/geometry/index.h \
	engine/geometry/raster.c engine/geometry/raster.h \
	engine/geometry/runs.h \
	engine/geometry/window.c engine/geometry/window.h \
	engine/histogram.c engine/histogram.h \
	engine/illumination.c engine/illumination.h \
	engine/job.c engine/job.h \
	engine/kernels/avx2.c \
	engine/kernels/avx512.c \
	engine/kernels/cell_x86.h \
	engine/kernels/density.h \
	engine/kernels/geometry.h \
	engine/kernels/kernels.h \
	engine/kernels/light.h \
	engine/kernels/plain.c \
	engine/kernels/structure.h \
	engine/kernels/table.h \
	engine/kernels/vectors.h \
	engine/layer.c engine/layer.h \
	engine/light.c engine/light.h \
	engine/lines.h \
	engine/memo.h \
	engine/palette.c engine/palette.h \
	engine/pick.c \
	engine/pixels.c engine/pixels.h \
	engine/random.h \
	engine/render.c engine/render.h \
	engine/scene.c engine/scene.h \
	engine/sheets.c engine/sheets.h \
	engine/sort.c engine/sort.h \
	engine/structure/claims.h \
	engine/structure/contributors.c engine/structure/contributors.h \
	engine/structure/selection.c engine/structure/selection.h \
	engine/style.c engine/style.h \
	engine/survey/sample.c engine/survey/sample.h \
	engine/survey/survey.c \
	engine/tone.c engine/tone.h \
	engine/view.c engine/view.h

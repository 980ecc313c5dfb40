libengine_a_SOURCES += \
	engine/cpu.c engine/cpu.h \
	engine/error.c engine/error.h \
	engine/geometry/index.c engine/geometry/index.h \
	engine/geometry/raster.c engine/geometry/raster.h \
	engine/geometry/runs.h \
	engine/geometry/window.c engine/geometry/window.h \
	engine/job.c engine/job.h \
	engine/kernels/avx2.c \
	engine/kernels/avx512.c \
	engine/kernels/geometry.h \
	engine/kernels/kernels.h \
	engine/kernels/plain.c \
	engine/kernels/table.h \
	engine/kernels/vectors.h \
	engine/lines.h \
	engine/memo.h \
	engine/pixels.c engine/pixels.h \
	engine/random.h \
	engine/render.h \
	engine/scene.c engine/scene.h \
	engine/sort.c engine/sort.h \
	engine/style.h \
	engine/tone.h \
	engine/view.c engine/view.h

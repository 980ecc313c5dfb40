libengine_a_SOURCES += \
	engine/cpu.c engine/cpu.h \
	engine/error.c engine/error.h \
	engine/job.c engine/job.h \
	engine/lines.h \
	engine/memo.h \
	engine/pixels.h \
	engine/render.h \
	engine/scene.h \
	engine/style.h \
	engine/tone.h \
	engine/view.c engine/view.h

libengine_a_SOURCES += \
	engine/clusters/assign.c \
	engine/clusters/assign.h \
	engine/clusters/clusters.c \
	engine/clusters/clusters.h \
	engine/clusters/courses.c \
	engine/clusters/courses.h \
	engine/clusters/hues.c \
	engine/clusters/hues.h \
	engine/clusters/linkage.c \
	engine/clusters/tree.c \
	engine/clusters/tree.h

libengine_a_SOURCES += \
	engine/outlierness/coverage.c \
	engine/outlierness/coverage.h \
	engine/outlierness/influence.c \
	engine/outlierness/influence.h \
	engine/outlierness/kernels.c \
	engine/outlierness/kernels.h \
	engine/outlierness/kernels_avx2.c \
	engine/outlierness/kernels_avx512.c \
	engine/outlierness/kernels_plain.h \
	engine/outlierness/kernels_vector.h \
	engine/outlierness/neighbors.c \
	engine/outlierness/neighbors.h \
	engine/outlierness/paths.c \
	engine/outlierness/paths.h \
	engine/outlierness/ranking.c \
	engine/outlierness/ranking.h \
	engine/outlierness/similarity.c \
	engine/outlierness/similarity.h \
	engine/outlierness/table.c \
	engine/outlierness/table.h \
	engine/outlierness/tally.c \
	engine/outlierness/tally.h \
	engine/random.h

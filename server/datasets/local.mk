libserver_a_SOURCES += \
	server/datasets/body.h \
	server/datasets/catalog.c server/datasets/catalog.h \
	server/datasets/dataset.c server/datasets/dataset.h \
	server/datasets/derived.c
